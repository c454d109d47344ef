"""Our own LaTeX formulas in Typst's notation. No user's text ever comes this way."""

import re
from collections.abc import Iterator
from functools import lru_cache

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
    parts = []
    while (token := next(tokens, "}")) != "}":
        parts.append(f"{token}({_item(next(tokens), tokens)})" if token in "_^" else f" {_item(token, tokens)}")
    return "".join(parts).strip()


def _item(token: str, tokens: Iterator[str]) -> str:
    if token == "{":
        return _until_closed(tokens)
    if token == r"\frac":
        return f"frac({_item(next(tokens), tokens)}, {_item(next(tokens), tokens)})"
    if token == r"\sqrt":
        return f"sqrt({_item(next(tokens), tokens)})"
    return f'"{token[6:-1]}"' if token.startswith(r"\text") else _WORDS.get(token, token.lstrip("\\"))
