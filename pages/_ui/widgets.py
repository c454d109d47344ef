"""Widgets that show a value of the Study, and write a change back to it."""

import re
from collections.abc import Callable, Iterable, Mapping
from datetime import date
from typing import Any

import streamlit as st

from pages._ui import state
from relcore.sections.glossary import terms_in

Write = Callable[[Any], None]


def literal(text: object) -> str:
    """Text that Markdown will show as it is. Streamlit would still rewrite :words: and arrows, so those are parted."""
    parted = re.sub(r":(?=[\w+/-]+:)|(?<= )[-<>~](?=[-=>]+ )", "\\g<0>\u2060", " ".join(str(text).split()))
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", parted)


def explained(terms: Mapping[str, str]) -> str | None:
    return "\n\n".join(f"**{term}**: {meaning}" for term, meaning in terms.items()) or None


def setting(*path: str) -> Write:
    """Writes the setting at the end of this path through groups and mappings. None gives it its default."""

    def written(holder: Any, keys: tuple[str, ...], value: Any) -> Any:
        return updated(dict(holder), keys[0], written(dict(holder)[keys[0]], keys[1:], value) if keys[1:] else value)

    def write(value: Any) -> None:
        name, *rest = path
        state.change(**{name: written(getattr(state.study().settings, name), tuple(rest), value) if rest else value})

    return write


def choice(name: str) -> Write:
    return lambda value: state.choose(**{name: value})


def updated(mapping: Mapping[str, Any], key: str, value: Any) -> dict[str, Any]:
    """None removes the entry."""
    return {name: each for name, each in {**mapping, key: value}.items() if each is not None}


def bound(widget: Callable[..., Any], label: str, value: Any, write: Write, key: str = "", **options: Any) -> Any:
    key = f"widget {key} {label}"
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    options.setdefault("help", explained(terms_in(label)))
    return widget(literal(label), key=key, on_change=lambda: write(st.session_state[key]), **options)


def pick(label: str, options: Mapping[Any, str] | Iterable[str], value: Any, write: Write, **more: Any) -> None:
    """`options` maps each value to its wording. A value that is not among them shows as the first."""
    wording = dict(options) if isinstance(options, Mapping) else {option: option for option in options}
    values = {text: option for option, text in wording.items()}
    shown = wording.get(value, next(iter(values)))
    bound(st.selectbox, label, shown, lambda text: write(values[text]), options=list(values), **more)


def several(label: str, options: Iterable[str], values: Iterable[str], write: Write, **more: Any) -> None:
    options = list(options)
    bound(st.multiselect, label, [value for value in values if value in options], write, options=options, **more)


def amount(label: str, value: float | None, write: Write, *, step: float = 1.0, **more: Any) -> None:
    """A number that may be left blank."""

    def widget(text: str, **options: Any) -> Any:
        return st.number_input(text, value=None, step=float(step), format="%g", **options)

    bound(widget, label, None if value is None else float(value), write, **more)


def percentage(label: str, share: float | None, write: Write, *, most: float = 100.0, **more: Any) -> None:
    shown = None if share is None else round(100 * share, 9)
    amount(label, shown, lambda value: write(value and value / 100), min_value=0.0, max_value=most, **more)


def day(label: str, value: date | None, write: Write, **more: Any) -> None:
    def widget(text: str, **options: Any) -> Any:
        return st.date_input(text, None, date(1900, 1, 1), date(2199, 12, 31), format="YYYY-MM-DD", **options)

    bound(widget, label, value, write, **more)


def tick(label: str, value: bool, write: Write, **more: Any) -> None:
    bound(st.checkbox, label, value, write, **more)


def row(cells: int, across: int = 4) -> list[Any]:
    """So many cells, in rows of equal columns. On a phone they stack."""
    return [cell for _ in range(0, cells, across) for cell in st.columns(across, vertical_alignment="bottom")][:cells]
