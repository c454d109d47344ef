"""Writes docs/python.md from the docstrings. Run `python docs/generate.py` after changing an exported name."""

import inspect
import re
import textwrap
from functools import cached_property
from pathlib import Path

import relcore as rc

PAGE = Path(__file__).with_name("python.md")
OPENING = """# Python reference

Every name that `relcore` exports, as its docstring has it. [Reference](reference.md#python) lists them by area.
The examples run after `import relcore as rc`, `import numpy as np` and `import pandas as pd`.
`docs/generate.py` writes this page."""

HEADING = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)
LISTS = ("Parameters", "Attributes", "Returns", "Raises", "Warns")


def page() -> str:
    entries = [_entry(name, getattr(rc, name)) for name in sorted(rc.__all__, key=str.lower)]
    return "\n\n".join([OPENING, *entries]) + "\n"


def _entry(name: str, value: object) -> str:
    parts = [f"## {name}"]
    if inspect.isfunction(value):
        parts.append(f"`{name}{_arguments(value)}`")
    parts.append(_as_markdown(inspect.getdoc(value) or ""))
    if inspect.isclass(value):
        parts += _members(name, value)
    return "\n\n".join(parts)


def _members(name: str, kind: type) -> list[str]:
    members = []
    for member_name, member in sorted(vars(kind).items()):
        if member_name.startswith("_"):
            continue
        if isinstance(member, property | cached_property):
            members.append(f"### {name}.{member_name}\n\n{_as_markdown(inspect.getdoc(member) or '')}")
        elif inspect.isfunction(member) or isinstance(member, classmethod):
            method = getattr(kind, member_name)
            call = f"`{member_name}{_arguments(method)}`"
            members.append(f"### {name}.{member_name}\n\n{call}\n\n{_as_markdown(inspect.getdoc(method) or '')}")
    return members


def _arguments(function) -> str:
    """The signature without its types, which the text below it gives in words."""
    parameters = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return str(inspect.Signature(bare))


def _as_markdown(docstring: str) -> str:
    summary, *sections = HEADING.split(docstring)
    parts = [summary.strip()]
    for heading, text in zip(sections[::2], sections[1::2], strict=True):
        if heading == "Examples":
            parts.append(f"```pycon\n{text.strip()}\n```")
        elif heading in LISTS:
            parts.append(f"**{heading}**\n\n{_as_list(text)}")
        else:
            parts.append(f"**{heading}**\n\n{text.strip()}")
    return "\n\n".join(parts)


def _as_list(text: str) -> str:
    """An item for each line that is not indented, with the lines under it as its description."""
    items = []
    for entry in re.split(r"\n(?=\S)", text.strip()):
        head, _, description = entry.partition("\n")
        names, _, kind = head.partition(" : ")
        item = f"- `{names}` ({kind})" if kind else f"- `{names}`"
        if description.strip():
            item += ": " + textwrap.indent(textwrap.dedent(description), "  ").strip()
        items.append(item)
    return "\n".join(items)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
