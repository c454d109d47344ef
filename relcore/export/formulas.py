"""Our own LaTeX formulas in Typst's notation. No user's text ever comes this way."""

import re
from collections.abc import Iterator
from functools import lru_cache

# A token is a \text{...}, a command, an escaped character, a whole number, or any other character.
_TOKEN = re.compile(r"\\text\{[^}]*\}|\\[A-Za-z]+|\\.|\d+|\S")
_WORDS = {
    r"\cdot": "dot",
    r"\mid": "divides",
    r"\sim": "tilde.op",
    r"\int": "integral",
    r"\qquad": "wide",
    r"\infty": "oo",
    r"\,": "thin",
    r"\;": "thick",
    r"\left": "",
    r"\right": "",
    "/": r"\/",
    ",": r"\,",
}


def as_typst(latex: str) -> str:
    return _until_closed(iter(_TOKEN.findall(latex)))


@lru_cache(64)
def as_svg(latex: str) -> str:
    import typst

    source = f"#set page(width: auto, height: auto, margin: 4pt)\n#set text(13pt)\n$ {as_typst(latex)} $"
    drawing = typst.compile(source.encode(), format="svg", ignore_system_fonts=True)
    assert isinstance(drawing, bytes)
    return drawing.decode()


def _until_closed(tokens: Iterator[str]) -> str:
    """Translates up to the brace that closes the present group, or to the end."""
    parts = []
    for token in tokens:
        if token == "}":
            break
        if token in ("_", "^"):
            parts.append(f"{token}({_argument(tokens)})")
        else:
            parts.append(f" {_item(token, tokens)}")
    return "".join(parts).strip()


def _argument(tokens: Iterator[str]) -> str:
    return _item(next(tokens), tokens)


def _item(token: str, tokens: Iterator[str]) -> str:
    """Translates one symbol, group or command, and takes a command's arguments from `tokens`."""
    if token == "{":
        return _until_closed(tokens)
    if token == r"\frac":
        numerator = _argument(tokens)
        denominator = _argument(tokens)
        return f"frac({numerator}, {denominator})"
    if token == r"\sqrt":
        return f"sqrt({_argument(tokens)})"
    if token.startswith(r"\text{"):
        words = token.removeprefix(r"\text{").removesuffix("}")
        return f'"{words}"'
    return _WORDS.get(token, token.lstrip("\\"))  # Greek letters and functions have the same names in both.
