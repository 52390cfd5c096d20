import re
from pathlib import Path

HERE = Path(__file__).parent


def test_each_test_that_the_list_of_hazards_names_exists():
    named = set(re.findall(r"`(test_\w+)`", (HERE.parents[2] / "docs/gateway.md").read_text("utf-8")))
    written = {
        name for file in HERE.glob("*.py") for name in re.findall(r"def (\w+)", file.read_text("utf-8"))
    }
    assert named
    assert named - written == set()
