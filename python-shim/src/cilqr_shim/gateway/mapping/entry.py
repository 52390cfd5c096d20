"""A YAML document whose values are checked as they are read, and know their file and line."""

from __future__ import annotations

import math
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Collection, NoReturn

import yaml

from ...link.messages import InputError
from .text_file import read_text

MAX_BYTES = 2**18
MAX_VALUES = 20_000  # with each alias counted as what it stands for


@dataclass(frozen=True)
class Entry:
    file: Path
    name: str
    node: yaml.Node

    @classmethod
    def read(cls, file: Path) -> Entry:
        text = read_text(file, MAX_BYTES)
        try:
            node = yaml.compose(text, yaml.SafeLoader)
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else 1
            cure = "indent with spaces, and close each bracket and quote"
            raise InputError(f"{file}:{line}: this is not YAML ({error.problem}); {cure}") from error
        except (yaml.YAMLError, RecursionError) as error:
            raise InputError(f"{file}: this is not YAML; save the mapping as plain text") from error
        if node is None:
            raise InputError(f"{file}:1: the file is empty; start from the shipped cilqr.yaml")
        if not _is_small(node):
            raise InputError(f"{file}: it holds over {MAX_VALUES} values, or itself; use fewer aliases")
        return cls(file, "the mapping", node)

    def refuse(self, problem: str) -> NoReturn:
        raise InputError(f"{self.file}:{self.node.start_mark.line + 1}: {problem}")

    @property
    def is_scalar(self) -> bool:
        return isinstance(self.node, yaml.ScalarNode)

    def pairs(self) -> list[tuple[Entry, Entry]]:
        if not isinstance(self.node, yaml.MappingNode):
            self.refuse(f"{self.name} must hold keys; write each as `key: value`")
        pairs: dict[str, tuple[Entry, Entry]] = {}
        for key_node, value_node in self.node.value:
            key = Entry(self.file, f"a key of {self.name}", key_node)
            if key.text().casefold() in pairs:
                key.refuse(f"{key.text()} is given twice; remove one")
            pairs[key.text().casefold()] = key, Entry(self.file, key.text(), value_node)
        return list(pairs.values())

    def fields(self, required: Collection[str] = (), optional: Collection[str] = ()) -> dict[str, Entry]:
        found = {key.choice([*required, *optional]): value for key, value in self.pairs()}
        for name in required:
            if name not in found:
                self.refuse(f"{self.name} has no {name}; add it")
        return found

    def items(self) -> list[Entry]:
        """A single value stands for a list of one."""
        if not isinstance(self.node, yaml.SequenceNode):
            return [self]
        if not self.node.value:
            self.refuse(f"{self.name} is empty; give it a value")
        return [Entry(self.file, self.name, node) for node in self.node.value]

    def text(self) -> str:
        if not self.is_scalar or not self.node.value.strip():
            self.refuse(f"{self.name} must be a single value; give it one")
        return str(self.node.value).strip()

    def choice(self, choices: Collection[str]) -> str:
        return self.match(self.text(), choices, self.name)

    def match(self, word: str, choices: Collection[str], meaning: str) -> str:
        """The choice that `word` spells, in any letter case where that leaves no doubt."""
        alike = [choice for choice in choices if choice.casefold() == word.casefold()]
        if word not in alike and len(alike) != 1:
            nearest = alike or get_close_matches(word, choices) or list(choices)[:16]
            self.refuse(f'"{word}" is not known as {meaning}; use {" or ".join(nearest)}')
        return word if word in alike else alike[0]

    def number(self, low: float = -math.inf, high: float = math.inf) -> float:
        text = self.text()
        try:
            value = float(int(text, 16) if text.lower().startswith("0x") else text)
        except (ValueError, OverflowError):
            value = math.nan
        if not math.isfinite(value):
            self.refuse(f'{self.name} is "{text}"; write a number such as 0.5, without a unit')
        if not low <= value <= high:
            self.refuse(f"{self.name} is {text}; choose a value from {low:g} to {high:g}")
        return value

    def boolean(self) -> bool:
        return self.choice(["true", "false"]) == "true"

    def integer(self, low: float = -math.inf, high: float = math.inf) -> int:
        value = self.number(low, high)
        if not value.is_integer():
            self.refuse(f"{self.name} is {self.text()}; write a whole number")
        return int(value)


def _is_small(root: yaml.Node) -> bool:
    nodes = [root]
    for node in nodes:
        if isinstance(node, yaml.MappingNode):
            nodes.extend(value for _, value in node.value)
        elif isinstance(node, yaml.SequenceNode):
            nodes.extend(node.value)
        if len(nodes) > MAX_VALUES:
            return False
    return True
