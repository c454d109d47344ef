"""The words by which headers and labels are recognised. They are data: one file for each language, in `words/`."""

import re
import tomllib
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache
from pathlib import Path

from relcore.ingest.values.unit_words import UNIT_OF_WORD
from relcore.records.units import UNIT_NAMED

TELLING = 2.0
WEAK = 1.0
ALONE = 0.5  # Added where the header says nothing else.
SHORTEST_STEM = 5  # A shorter word turns up inside others by chance: "age" in "Voltage".
REMEMBERED = 50_000  # Headers and labels, which covers the widest table allowed.

_FOLDER = Path(__file__).parent
_WORD_BREAKS = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")
_WORDS = re.compile(r"[^\W\d_]+|\d+")
_DATE_WORDS = ("date", "datum", "fecha")
_NUMBER_ENDINGS = ("id", "no", "nr", "num", "number", "nummer")

Phrase = tuple[str, ...]


@lru_cache(REMEMBERED)
def words_of(text: str) -> Phrase:
    """Lower-case words of any script, without accents. A capital within a word starts a new one."""
    decomposed = unicodedata.normalize("NFKD", text)
    plain = "".join(letter for letter in decomposed if not unicodedata.category(letter).startswith("M"))
    return tuple(_WORDS.findall(_WORD_BREAKS.sub(" ", plain).casefold()))


def label_words(label: str) -> Phrase:
    """The words of a label, in which case means nothing."""
    return tuple(word for word in words_of(label.lower()) if word != "of")


def runs_of(words: Phrase) -> set[Phrase]:
    """Every run of up to four neighbouring words, which is as long as a phrase gets."""
    return {words[start : start + length] for start in range(len(words)) for length in range(1, 5)}


class Vocabulary:
    """The words of some files together. `labels` has the phrases under each key of their [labels] tables."""

    def __init__(self, paths: Iterable[Path], units: Collection[str]) -> None:
        self._units = units
        self.filler: set[str] = set()
        self.labels: dict[str, set[Phrase]] = defaultdict(set)
        self._headers: dict[tuple[str, float], set[Phrase]] = defaultdict(set)
        for path in paths:
            self._add(path)
        self._joined = {key: set(map(self._run_together, phrases)) for key, phrases in self._headers.items()}

    def _add(self, path: Path) -> None:
        content = tomllib.loads(path.read_text(encoding="utf-8"))
        self.filler.update(word for text in content.get("filler", ()) for word in words_of(text))
        for role, lists in content.get("headers", {}).items():
            self._headers[role, TELLING].update(map(words_of, lists.get("telling", ())))
            self._headers[role, WEAK].update(map(words_of, lists.get("weak", ())))
        for kind, labels in content.get("labels", {}).items():
            self.labels[kind].update(map(label_words, labels))

    def _without_filler(self, words: Phrase) -> Phrase:
        return tuple(word for word in words if word not in self.filler) or words

    def _run_together(self, words: Phrase) -> str:
        return "".join(self._without_filler(words))

    def header_score(self, header: str, role: str) -> float:
        words = self._without_filler(words_of(header))
        whole = "".join(words)
        bare = "".join(word for word in words if word not in self._units and word not in _DATE_WORDS)
        for strength in (TELLING, WEAK):
            joined = self._joined.get((role, strength), set())
            if joined & {whole, bare, whole.removesuffix("id")}:
                return strength + ALONE
            in_compound = len(words) == 1 and any(len(stem) >= SHORTEST_STEM and stem in whole for stem in joined)
            if in_compound or self._headers.get((role, strength), set()) & runs_of(words):
                return strength
        return 0

    def is_known(self, header: str) -> bool:
        roles = {role for role, _ in self._joined}
        return any(_remembered_score(self, header, role) >= TELLING for role in roles)


@cache
def _todays_words() -> Vocabulary:
    return Vocabulary(sorted((_FOLDER / "words").glob("*.toml")), units={*UNIT_NAMED, *UNIT_OF_WORD})


@cache
def _format_1_words() -> Vocabulary:
    return Vocabulary([_FOLDER / "format_1_words.toml"], units=UNIT_NAMED)


_IN_USE: ContextVar[Vocabulary | None] = ContextVar("vocabulary", default=None)
_remembered_score = lru_cache(REMEMBERED)(Vocabulary.header_score)


def vocabulary() -> Vocabulary:
    return _IN_USE.get() or _todays_words()


def knows_todays_words() -> bool:
    """False while a study of format 1 is read as it was then."""
    return _IN_USE.get() is None


@contextmanager
def format_1_words() -> Iterator[None]:
    """Within this, the reader knows only the words that it knew when studies were saved as format 1."""
    token = _IN_USE.set(_format_1_words())
    try:
        yield
    finally:
        _IN_USE.reset(token)


def header_score(header: str, role: str) -> float:
    """`TELLING` or `WEAK` where the header holds a word of this role, and `ALONE` more if it says nothing else."""
    return _remembered_score(vocabulary(), header, role)


def speaks_of_date(header: str) -> bool:
    """Whether the header has a word for "date", also within a longer one."""
    return any(word in header.lower() for word in (*_DATE_WORDS, "timestamp")) or bool(header_score(header, "calendar"))


def numbered_thing(header: str) -> str:
    """What a header such as "Rack id" or "nodenum" numbers or names; empty if it ends in no such word."""
    words = words_of(header)
    whole = "".join(words)
    for ending in _NUMBER_ENDINGS:
        if whole.endswith(ending) and (words[-1] == ending or len(ending) > 2 or header_score(whole[:-2], "asset")):
            return whole.removesuffix(ending)
    return ""


def is_known_header(header: str) -> bool:
    """Whether it holds a telling word of any role."""
    return vocabulary().is_known(header)


def label_is(label: str, kind: str) -> bool:
    """Whether the whole label is one of this kind."""
    return label_words(label) in vocabulary().labels[kind]


def label_mentions(label: str, kind: str) -> bool:
    """Whether the label holds a word of this kind, and does not negate it."""
    runs = runs_of(label_words(label))
    known = vocabulary().labels
    return bool(runs & known[kind]) and not runs & known["negation"]
