"""The dry check as a page of text."""

from __future__ import annotations

import textwrap
from typing import Any, Iterator

WIDTH = 110


def lines(summary: dict[str, Any]) -> Iterator[str]:
    yield from _wrapped(f"Mapping {summary['name']}. No bus was opened.")
    yield from _wrapped(summary["caution"] or "")
    if summary["sent"]:
        yield from _sent(summary)
    yield "\nHeard"
    for each in summary["heard"]:
        period = f"every {_ms(each['period'])}" if each["period"] else "period unknown"
        yield from _message(each, f"{period}, time-out {_ms(each['timeout'])}")
    load, limits = summary["load"], summary["limits"]
    unknown = "" if all(each["period"] for each in summary["heard"]) else " where the period is known"
    shares = f"{load['sent']:.1%} sent, {load['heard']:.1%} heard{unknown}"
    yield f"\nBus load at {load['bitrate'] / 1000:g} kbit/s: {shares}"
    distance = f"{limits['distance']:g} m from the start" if limits["distance"] else "any distance"
    yield f"Limits: {limits['speed']:g} m/s, {distance}, {_pedals(limits)}"
    yield "\nMissing" if summary["missing"] else "\nNo safety signal is missing."
    width = max((len(gap["missing"]) for gap in summary["missing"]), default=0)
    for gap in summary["missing"]:
        yield from _wrapped(gap["cost"], f"  {gap['missing']:{width}}  ")


def _sent(summary: dict[str, Any]) -> Iterator[str]:
    yield "\nExample frames"
    for name, each in summary["examples"].items():
        steering = f"road wheels {each['steering']:g} rad to the left"
        yield f"  {name:8}  {_pedals(each)}, {steering}, at {each['speed']:g} m/s"
    yield "\nSent"
    for each in summary["sent"]:
        spacing = f", at least {_ms(each['spacing'])} from any other" if each["spacing"] else ""
        yield from _message(each, f"every {_ms(each['period'])}{spacing}")
        for name, data in each["frames"].items():
            yield f"    > {name:8}  {bytes.fromhex(data).hex(' ').upper()}"


def _message(each: dict[str, Any], timing: str) -> Iterator[str]:
    identifier = f"0x{each['id']:0{8 if each['extended'] else 3}X}"
    length = f"{each['length']} byte{'s' * (each['length'] != 1)}{' of CAN FD' * each['fd']}"
    yield f"  {each['message']}  {identifier}, {length}, {timing}"
    width = max(len(signal["name"]) for signal in each["signals"])
    for signal in each["signals"]:
        yield from _wrapped(signal["role"], f"    {signal['name']:{width}}  ")


def _wrapped(text: str, head: str = "") -> list[str]:
    return textwrap.wrap(text, WIDTH, initial_indent=head, subsequent_indent=" " * len(head))


def _pedals(values: dict[str, float]) -> str:
    return f"throttle {values['throttle']:g}, brake {values['brake']:g}"


def _ms(seconds: float) -> str:
    return f"{seconds * 1000:g} ms"
