"""What each name in a description is to its verbs.

A description is reduced to its shape, with a letter for each thing in it. "Replace broken bolt on cover" is RFNLN.
Long logs have few distinct shapes, so each is worked out once.
"""

import re
from functools import lru_cache

NAME = "N"
REPLACE = "R"
WORK = "W"
FAULT = "F"
LINK = "L"
AND = "&"
PAUSE = ","
END = "."

REPLACED = "r"
WORKED_ON = "w"
SUBJECT = "s"
PLACE = "p"
"""What takes the place of N. The name is what was replaced, what had other work, or else what the order is about; or
it follows a link, and only says where that was."""

# A name that has a verb of its own, as in "replace seal and bearing checked", is not one of the list.
_AFTER = re.compile(r"(?:&?[RW]|F)*(N(?:&F*N(?![RW]))*)")
_AFTER_LINK = re.compile(r"(?:&?[RW]|F)*[L,]+F*(N(?:&F*N)*)")
_LINKED = re.compile(r"LF*N")
_UNLINKED = re.compile(r"LF*N(?:&?N)*|(N(?:&N)*)")

REMEMBERED = 10_000


@lru_cache(REMEMBERED)
def roles_in(shape: str) -> str:
    """The shape, with the role of each name that has one in place of its N."""
    letters = list(shape)
    for verb, role in ((WORK, WORKED_ON), (REPLACE, REPLACED)):
        for found in re.finditer(verb, shape):
            for place in _object_of(shape, found.start()):
                if shape[place] == NAME:
                    letters[place] = role
    if NAME in shape and REPLACED not in letters and WORKED_ON not in letters:
        letters[shape.index(NAME)] = SUBJECT
    for found in _LINKED.finditer(shape):
        if letters[found.end() - 1] == NAME:
            letters[found.end() - 1] = PLACE
    return "".join(letters)


def _object_of(shape: str, verb: int) -> range:
    """The names that follow the verb; or else those before it that are no mere place; or else the next that come."""
    found = _AFTER.match(shape, verb + 1)
    if not found:
        before = [each for each in _UNLINKED.finditer(shape, 0, verb) if each[1]]
        in_clause = bool(before) and PAUSE not in shape[before[-1].end() : verb]
        further_on = None if in_clause else _AFTER_LINK.match(shape, verb + 1)
        # In "seal leaking, replaced on night shift" the link leads to no object. In "replacement of seal" it does.
        found = before[-1] if before and not (further_on and shape[verb + 1] == PAUSE) else further_on
    return range(*found.span(1)) if found else range(0)
