"""The words for units in each language, as `words/units.toml` lists them."""

import tomllib
import unicodedata
from pathlib import Path

_LANGUAGES = tomllib.loads((Path(__file__).parent / "words" / "units.toml").read_text(encoding="utf-8")).values()
_KEYS = {key for language in _LANGUAGES for key in language}


def folded(text: str) -> str:
    """In lower case and without accents, as the words here are kept."""
    return "".join(
        letter for letter in unicodedata.normalize("NFKD", text.lower()) if not unicodedata.combining(letter)
    )


def _listed(key: str) -> set[str]:
    return {folded(word) for language in _LANGUAGES for word in language.get(key, ())}


UNIT_OF_WORD = {word: unit for unit in _KEYS - {"ambiguous", "and"} for word in _listed(unit)}
AMBIGUOUS_WORDS = _listed("ambiguous")
"""Words that name a unit after a figure, but may mean something else in a header."""
JOINING_WORDS = _listed("and")
