"""A driver that fails unless what it gets has exactly the fields and types that cilqr_driver declares."""

import json
import typing

import cilqr_driver


def fits(value, hint):
    origin, args = typing.get_origin(hint), typing.get_args(hint)
    if isinstance(hint, type) and hasattr(hint, "__total__"):
        fields = typing.get_type_hints(hint)
        if not isinstance(value, dict):
            return False
        expected = {*fields} - (hint.__optional_keys__ - {*value})
        wrong = {*value} ^ expected or [key for key in expected if not fits(value[key], fields[key])]
        assert not wrong, f"{hint.__name__} differs in {wrong}"
        return True
    if origin is typing.Literal:
        return value in args
    if origin is list:
        return type(value) is list and all(fits(each, args[0]) for each in value)
    if args and origin is not dict:
        return any(fits(value, each) for each in args)
    return type(value) is (origin or hint)


class Driver:
    def __init__(self, task):
        assert fits(task, cilqr_driver.Task)

    def plan(self, situation):
        assert fits(situation, cilqr_driver.Situation)
        print(json.dumps(situation))
        return {"acceleration": 0, "yawRate": 0}

    def end(self, ending):
        assert fits(ending, cilqr_driver.Ending)
