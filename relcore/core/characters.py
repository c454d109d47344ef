"""Characters that no document may hold, though a plant's export may."""

import re
from typing import Any

_BREAKS = re.compile("[\x0b\x0c\x1c-\x1f\x85\u2028\u2029]")
_FORBIDDEN = re.compile("[\x00-\x08\x0e-\x1b\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
"""Those that XML or HTML forbids. A half of a surrogate pair is how Python holds a stray byte in a file's name."""


def legal(text: str) -> str:
    """The text with a space for each odd kind of line break, and "�" for each other forbidden character."""
    return _FORBIDDEN.sub("\ufffd", _BREAKS.sub(" ", text))


def legal_throughout(value: Any) -> Any:
    """The same for every text within lists and dictionaries."""
    if isinstance(value, str):
        return legal(value)
    if isinstance(value, dict):
        return {legal_throughout(name): legal_throughout(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [legal_throughout(each) for each in value]
    return value
