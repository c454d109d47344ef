"""Reading choices as flags."""

import argparse
from dataclasses import fields
from typing import Any

from relcore.core.errors import RelcoreError
from relcore.ingest.choices import Choices

LISTS = ("sheets", "covariates", "categorical", "replacing_modes")
MAPPINGS = {
    "meanings": "LABEL=MEANING",
    "merge_modes": "MODE=A,B",
    "mode_rules": "MODE=WORD,WORD",
    "keep": "COLUMN=A,B",
    "group_levels": "COLUMN:GROUP=A,B",
}


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE")
    group = parser.add_argument_group("reading choices, as in docs/data.md")
    group.add_argument("--register", metavar="FILE")
    for name in (option.name for option in fields(Choices)):
        more: dict[str, Any] = {"type": int} if name == "header_line" else {}
        if name in LISTS or name in MAPPINGS:
            more = {"action": "append", "metavar": MAPPINGS.get(name, "NAME")}
        elif name == "gaps":
            more = {"action": argparse.BooleanOptionalAction}
        group.add_argument(f"--{name.replace('_', '-')}", **more)


def flag(option: str, value: object) -> str:
    flag = option.replace("_", "-")
    return f"--{'' if value else 'no-'}{flag}" if isinstance(value, bool) else f'--{flag} "{value}"'


def choices_of(options: argparse.Namespace) -> dict[str, Any]:
    choices = {f.name: value for f in fields(Choices) if (value := getattr(options, f.name)) is not None}
    for name in MAPPINGS.keys() & choices.keys():
        mapping: dict[str, Any] = {}
        for item in choices[name]:
            key, equals, value = item.rpartition("=")
            column, colon, group = key.rpartition(":")
            if not equals or (name == "group_levels" and not colon):
                raise RelcoreError(f"{flag(name, item)} cannot be read. Write it as {MAPPINGS[name]}.")
            if name == "group_levels":
                mapping.setdefault(column, {})[group] = value.split(",")
            else:
                mapping[key] = value if name == "meanings" else value.split(",")
        choices[name] = mapping
    return choices
