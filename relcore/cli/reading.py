"""Reading choices as flags."""

import argparse
from dataclasses import fields
from typing import Any

from relcore.core.errors import RelcoreError
from relcore.ingest.choices import Choices

LISTS = ("sheets", "covariates", "categorical", "replacing_modes")
"""The choices whose flag is given once for each name."""

MAPPINGS = {
    "meanings": "LABEL=MEANING",
    "merge_modes": "MODE=A,B",
    "mode_rules": "MODE=WORD,WORD",
    "keep": "COLUMN=A,B",
    "group_levels": "COLUMN:GROUP=A,B",
}
"""The choices whose flag is given once for each entry, and how an entry is written."""


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE")
    group = parser.add_argument_group("reading choices, as in docs/data.md")
    group.add_argument("--register", metavar="FILE")
    for choice in fields(Choices):
        group.add_argument(f"--{_dashed(choice.name)}", **_how_to_parse(choice.name))


def flag(option: str, value: object) -> str:
    """What a user would type to give the option this value."""
    if value is True:
        return f"--{_dashed(option)}"
    if value is False:
        return f"--no-{_dashed(option)}"
    return f'--{_dashed(option)} "{value}"'


def choices_of(options: argparse.Namespace) -> dict[str, Any]:
    """The reading choices that were given, as keyword arguments of `read`."""
    choices = {}
    for choice in fields(Choices):
        value = getattr(options, choice.name)
        if value is not None:
            choices[choice.name] = _mapping(choice.name, value) if choice.name in MAPPINGS else value
    return choices


def _dashed(option: str) -> str:
    return option.replace("_", "-")


def _how_to_parse(option: str) -> dict[str, Any]:
    if option in LISTS:
        return {"action": "append", "metavar": "NAME"}
    if option in MAPPINGS:
        return {"action": "append", "metavar": MAPPINGS[option]}
    if option == "gaps":
        return {"action": argparse.BooleanOptionalAction}
    if option == "header_line":
        return {"type": int}
    return {}


def _mapping(option: str, entries: list[str]) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for entry in entries:
        key, equals, value = entry.rpartition("=")
        column, colon, group = key.rpartition(":")
        if not equals or (option == "group_levels" and not colon):
            raise RelcoreError(f"{flag(option, entry)} cannot be read. Write it as {MAPPINGS[option]}.")
        if option == "group_levels":
            mapping.setdefault(column, {})[group] = value.split(",")
        elif option == "meanings":
            mapping[key] = value
        else:
            mapping[key] = value.split(",")
    return mapping
