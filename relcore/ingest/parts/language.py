"""The words of a description that name no part. They are data, in `values/words/descriptions/`."""

import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cache
from pathlib import Path

from relcore.ingest.parts.tokens import keys_of

_FOLDER = Path(__file__).parents[1] / "values" / "words" / "descriptions"
_DEFAULT = "english"

LEAST_SHARE_KNOWN = 0.15
"""A language is in use if its words of action and fault come to this many for each order. Fewer may be chance."""

SHORTEST_STEM = 3
SHORTEST_PARTICIPLE = 6
"""A shorter word ends like one by chance: "speed"."""


class Kind(IntEnum):
    """What a word does in a description. Any word that the language does not know is a THING."""

    THING = 0
    REPLACE = 1
    WORK = 2
    BROKEN = 3
    FAULT = 4
    NEGATION = 5
    LINK = 6
    JOIN = 7
    AND = 8
    FILLER = 9
    NUMBER = 10
    POSITION = 11
    FIGURE = 12
    PAUSE = 13
    END = 14
    WITHIN = 15


TELLING_KINDS = (Kind.REPLACE, Kind.WORK, Kind.BROKEN, Kind.FAULT)
PASSED_OVER = (Kind.FILLER, Kind.WITHIN)

Phrase = tuple[str, ...]


@dataclass(frozen=True)
class Language:
    """`english.toml` explains the fields."""

    kinds: Mapping[Phrase, Kind]
    positions: Mapping[Phrase, str]
    number_words: frozenset[str]
    plurals: Mapping[str, str]
    participles: tuple[str, ...]
    main_word_first: bool
    is_known: bool = True
    """False where the text is in none of the languages, and this one only stands in."""

    def stem(self, word: str) -> str:
        """What a word has in common with its plural."""
        for ending, instead in self.plurals.items():
            if word.endswith(ending) and len(word) - len(ending) + len(instead) >= SHORTEST_STEM:
                return word.removesuffix(ending) + instead
        return word

    def main_stem(self, name: str) -> str:
        """That of the word which says what the thing is, such as "seal" in "Pump seals, left"."""
        things = [key for key in keys_of(name) if key.isalpha() and (key,) not in self.kinds]
        if not things:
            return ""
        return self.stem(things[0] if self.main_word_first else things[-1])

    def is_participle(self, word: str) -> bool:
        return self.is_known and len(word) >= SHORTEST_PARTICIPLE and word.endswith(self.participles)

    def with_words(self, words: Sequence[str], kind: Kind) -> "Language":
        return replace(self, kinds={**self.kinds, **dict.fromkeys(map(keys_of, words), kind)})


def language_of(uses: Mapping[str, float], orders: float) -> Language:
    """The language whose words are used most, with the actions, faults and positions of any other that is mixed in."""
    unexplained = dict(uses)
    in_use: list[Language] = []
    while True:
        best = max(_languages(), key=lambda language: _uses_of(language, unexplained))
        if _uses_of(best, unexplained) <= LEAST_SHARE_KNOWN * orders:
            break
        in_use.append(best)
        for phrase in best.kinds:
            if len(phrase) == 1:
                unexplained.pop(phrase[0], None)
    if not in_use:
        return replace(_languages()[0], is_known=False)
    main, *others = in_use
    for other in others:
        main = replace(main, kinds={**other.kinds, **main.kinds}, positions={**other.positions, **main.positions})
    return main


def _uses_of(language: Language, uses: Mapping[str, float]) -> float:
    telling = (phrase for phrase, kind in language.kinds.items() if kind in TELLING_KINDS and len(phrase) == 1)
    return sum(uses.get(word, 0) for (word,) in telling)


@cache
def _languages() -> tuple[Language, ...]:
    """The default comes first, and so wins a tie."""
    paths = sorted(_FOLDER.glob("*.toml"), key=lambda path: (path.stem != _DEFAULT, path.stem))
    return tuple(map(_read_language, paths))


def _read_language(path: Path) -> Language:
    content = tomllib.loads(path.read_text(encoding="utf-8"))
    words = content.get("words", {})
    positions = {keys_of(text): name for name, texts in content.get("positions", {}).items() for text in texts}
    numbers = [keys_of(text) for text in words.pop("number", ())]
    # A word such as "no" may have another use as well. It marks a position only where a number follows.
    kinds = dict.fromkeys(numbers, Kind.WITHIN)
    kinds |= {keys_of(text): Kind[kind.upper()] for kind, texts in words.items() for text in texts}
    kinds |= dict.fromkeys(positions, Kind.POSITION)
    plurals = content.get("plurals", {})
    return Language(
        kinds=kinds,
        positions=positions,
        number_words=frozenset(word for phrase in numbers for word in phrase),
        plurals={ending: plurals[ending] for ending in sorted(plurals, key=len, reverse=True)},
        participles=tuple(content.get("participles", ())),
        main_word_first=content.get("main_word") == "first",
    )
