"""The `relcore` command."""

import argparse
import io
import sys
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

from relcore.errors import QuestionError, RelcoreError
from relcore.ingest.choices import Choices
from relcore.ingest.read import attempt

LISTS = ("sheets", "covariates", "categorical", "replacing_modes")
MAPPINGS = {
    "meanings": "LABEL=MEANING",
    "merge_modes": "MODE=A,B",
    "mode_rules": "MODE=WORD,WORD",
    "keep": "COLUMN=A,B",
    "group_levels": "COLUMN:GROUP=A,B",
}


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):  # A terminal may lack the letters of a user's labels.
        sys.stdout.reconfigure(errors="backslashreplace")
    options = _parser().parse_args(arguments)
    try:
        options.run(options)
    except QuestionError as question:
        ways = "".join(f"\n  {_flag(question.option, value)}   {text}" for text, value in question.answers.items())
        print(f"{question.question} Add one of:{ways}", file=sys.stderr)
        return 1
    except RelcoreError as refusal:
        print(refusal, file=sys.stderr)
        return 1
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("relcore", description="A reliability workbench.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    app = commands.add_parser("app", help="start the web app")
    app.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: this machine only)")
    app.add_argument("--port", type=int, help="default: 8501, or the next that is free")
    app.set_defaults(run=_app)
    inspect = commands.add_parser("inspect", help="show how a file is read, and what was set aside")
    _add_reading_options(inspect)
    inspect.set_defaults(run=_inspect)
    return parser


def _add_reading_options(parser: argparse.ArgumentParser) -> None:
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


def _flag(option: str, value: object) -> str:
    flag = option.replace("_", "-")
    return f"--{'' if value else 'no-'}{flag}" if isinstance(value, bool) else f'--{flag} "{value}"'


def _choices(options: argparse.Namespace) -> dict[str, Any]:
    choices = {f.name: value for f in fields(Choices) if (value := getattr(options, f.name)) is not None}
    for name in MAPPINGS.keys() & choices.keys():
        mapping: dict[str, Any] = {}
        for item in choices[name]:
            key, equals, value = item.rpartition("=")
            column, colon, group = key.rpartition(":")
            if not equals or (name == "group_levels" and not colon):
                raise RelcoreError(f"{_flag(name, item)} cannot be read. Write it as {MAPPINGS[name]}.")
            if name == "group_levels":
                mapping.setdefault(column, {})[group] = value.split(",")
            else:
                mapping[key] = value if name == "meanings" else value.split(",")
        choices[name] = mapping
    return choices


def _inspect(options: argparse.Namespace) -> None:
    reading = attempt(options.files, options.register, Choices.of(_choices(options)))
    print(reading)
    if reading._problem:
        raise reading._problem


def _app(options: argparse.Namespace) -> None:
    from streamlit.web.cli import main as streamlit

    package = Path(__file__).parent
    checkout = package.parent / "app.py"
    script = checkout if (package.parent / "pyproject.toml").exists() else package / "_app" / "app.py"
    flags = [f"--server.address={options.host}", *[f"--server.port={options.port}"] * (options.port is not None)]
    if options.host not in ("127.0.0.1", "localhost", "::1"):
        print("Relcore has no login: anyone who can reach this address can use it. See docs/serving.md.", flush=True)
        flags.append("--server.allowedHosts=*")
    streamlit(["run", str(script), *flags], prog_name="relcore")
