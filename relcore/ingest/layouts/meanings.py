"""What each row of a log means, and which failure mode it belongs to."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.core.arrays import Array
from relcore.core.errors import RelcoreError
from relcore.core.words import count, listing, quoted
from relcore.ingest.choices import MEANINGS
from relcore.ingest.reading import Label, Reading, trace_of
from relcore.ingest.sheet import Sheet
from relcore.ingest.values.column import Column, label_key, positions
from relcore.ingest.values.labels import (
    is_flag,
    is_raised,
    meaning_of,
    says_cancelled,
    says_failed,
    says_sound,
    sounds_planned,
)
from relcore.ingest.values.numerals import matches
from relcore.ingest.values.vocabulary import header_score
from relcore.records.fleet import ALL

REPAIR, REPLACEMENT, PREVENTIVE, INSTALLATION, START, END, CONDITIONS, IGNORE = range(len(MEANINGS))
_NAMES = list(MEANINGS)
BLANK = "(blank)"
UNMATCHED = "other"


@dataclass
class Meanings:
    """For each row, its meaning and the place of its mode in `modes`."""

    kind: Array
    mode: Array
    modes: list[str]

    @property
    def failures(self) -> Array:
        return self.kind <= REPLACEMENT

    def named(self, rows: Array) -> tuple[pd.Series, list[str]]:
        """These failures' modes, and the modes that replace. One that only sometimes does becomes two."""
        pair = 2 * self.mode[rows] + (self.kind[rows] == REPLACEMENT)
        seen = np.bincount(pair, minlength=2 * len(self.modes)).reshape(-1, 2) > 0
        names = [
            f"{name} (replaced)" if replaces and both else name
            for name, both in zip(self.modes, seen[:, 0] & seen[:, 1], strict=True)
            for replaces in (False, True)
        ]
        replacing = [name for name, found in zip(names[1::2], seen[:, 1], strict=True) if found]
        return pd.Series(pd.Categorical(names).take(pair)), sorted(replacing)


def interpret(sheet: Sheet, reading: Reading, implied: Array, failure: int = REPAIR, *, sound: str = "end") -> Meanings:
    """The user's word comes first, then the words that we know. Any other record is a `failure`.

    `implied` holds the meaning of each row that needs no label to have one, and -1 elsewhere. `sound` is the meaning of
    a label that says only that nothing failed.
    """
    choices, event, mode = sheet.choices, sheet.roles.get("event"), sheet.roles.get("mode")
    told = {label_key(label): _NAMES.index(meaning) for label, meaning in choices.meanings.items()}
    told |= dict.fromkeys(map(label_key, choices.replacing_modes), REPLACEMENT)
    typed = event or mode
    codes, labels = _labels(typed, len(sheet.table))
    guesses = [_guess(label, typed, typed is event) for label in labels]
    if event and is_ticked(event):
        guesses[-1] = meaning_of("no", event.name)
    elif event and not mode and set(guesses) & {"start", "end"}:
        guesses[-1] = "ignore"  # among such exact words, a blank is no failure
    guesses = [
        sound if guess == "end" and (label == BLANK or is_flag(label) or says_sound(label)) else guess
        for label, guess in zip(labels, guesses, strict=True)
    ]
    defaults = [failure if guess in (None, "repair") else _NAMES.index(guess) for guess in guesses]
    kinds = [told.get(label_key(label), default) for label, default in zip(labels, defaults, strict=True)]
    meanings = Meanings(np.where(implied < 0, np.array(kinds)[codes], implied), codes, labels)
    rows = np.bincount(codes[sheet.used & (implied < 0)], minlength=len(labels))
    listed = [Label(name, int(n), _NAMES[k]) for name, n, k in zip(labels, rows, kinds, strict=True) if n and typed]
    guessed = [label for label in listed if label_key(label.name) not in told]
    _note_guesses(reading, guessed)
    if event and len(listed) > 1:
        _doubt_strange(reading, event, [name for name, *_ in guessed if guesses[labels.index(name)] is None])

    if event and mode:
        meanings.mode, meanings.modes = _labels(mode, len(codes))
    elif all(
        guesses[i] == "repair" or not typed for i in np.flatnonzero(np.bincount(codes[meanings.failures & sheet.used]))
    ):
        meanings.mode, meanings.modes = np.zeros_like(codes), [ALL]
    known = [*labels, *meanings.modes]
    for step in (_apply_rules, _merge_modes):
        _apply_told(meanings, told)
        step(sheet, reading, meanings)
        known += meanings.modes
    failures = meanings.failures & sheet.used
    _apply_told(meanings, told)

    for i, n in enumerate(np.bincount(meanings.mode[failures])):
        name = meanings.modes[i]
        if n and not (typed and name in (*labels, ALL)):
            listed.append(Label(name, int(n), _NAMES[told.get(label_key(name), failure)]))
    trace_of(reading).labels = listed
    if unknown := [name for name in choices.replacing_modes if positions([name], known)[0] < 0]:
        remedy = f"Choose the replacing modes from {quoted(x.name for x in listed)}"
        raise RelcoreError(f"No record is {quoted(unknown)}. {remedy if listed else 'No failure is left to choose'}.")
    if unknown := [name for name in choices.meanings if positions([name], known)[0] < 0]:
        trace_of(reading).cautions.append(f"A meaning was given for {quoted(unknown)}, but no record has that label.")
    return meanings


def set_aside_cancelled(sheet: Sheet, reading: Reading) -> None:
    """A filter on the column takes the place of this rule."""
    filtered = [sheet.table.find(name) for name in sheet.choices.keep]
    for column in sheet.table.columns.values():
        says = says_cancelled if header_score(column.name, "status") else is_raised
        if column in filtered or not (says is says_cancelled or header_score(column.name, "deleted")):
            continue
        rows = np.isin(column.labels.codes, np.flatnonzero(list(map(says, column.labels.categories)))) & sheet.used
        if rows.any():
            sheet.set_aside(rows, "marks a cancelled order", column, chosen=True)
            reading.assumptions.append(
                f'"{column.name}" marks {count(rows.sum(), "order")} as cancelled. Such orders are left out, unless '
                "you filter on that column."
            )


def is_ticked(column: Column) -> bool:
    """Whether it holds only a mark such as X, so that a blank is the opposite."""
    labels = column.labels.categories
    return len(labels) == 1 and is_raised(labels[0])


def _labels(column: Column | None, rows: int) -> tuple[Array, list[str]]:
    if column is None:
        return np.zeros(rows, int), [ALL]
    labels = column.labels.categories.tolist()
    return np.where(column.labels.codes < 0, len(labels), column.labels.codes.astype(int)), [*labels, BLANK]


def _guess(label: str, column: Column | None, of_events: bool) -> str | None:
    """Single letters and digits are too often mere codes, unless they are all that the column holds."""
    if column is None or label == BLANK:
        return None
    if len(label) > 1 and not is_flag(label):
        return meaning_of(label)
    others = column.labels.categories
    plain = all(meaning_of(other) for other in others) or (label == "0" and of_events)
    return meaning_of(label, column.name) if plain and (of_events or all(map(is_flag, others))) else None


def _note_guesses(reading: Reading, guessed: list[Label]) -> None:
    if ignored := [label.name for label in guessed if label.meaning == "ignore"]:
        reading.assumptions.append(f"Records of {quoted(ignored)} are taken to be no failures, and left out.")
    if planned := [
        name for name, _, meaning in guessed if meaning in _NAMES[: REPLACEMENT + 1] and sounds_planned(name)
    ]:
        trace_of(reading).cautions.append(
            f"Records of {quoted(planned)} count as failures, yet sound like planned work. "
            "If they are, change their meaning."
        )
    if flags := [
        f'"{name}" as {"no" if meaning in ("end", "ignore") else "a"} failure'
        for name, _, meaning in guessed
        if is_flag(name)
    ]:
        reading.assumptions.append(f"The flag was read with {listing(flags)}.")
    if renewals := [label.name for label in guessed if label.meaning == "preventive"]:
        notes = trace_of(reading).cautions if trace_of(reading).dated else reading.assumptions
        notes.append(
            f"{quoted(renewals)} is taken to make the unit as good as new. If it is routine service that does "
            "not, change its meaning."
        )


def _doubt_strange(reading: Reading, event: Column, unknown: list[str]) -> None:
    """Unknown labels are mostly failure modes; but not among order types, beside "failed", or as a repair's status."""
    of_repairs, strange = reading.layout == "repairs", [name for name in unknown if not sounds_planned(name)]
    telling = of_repairs or header_score(event.name, "order_type") or any(map(says_failed, event.labels.categories))
    if strange and telling:
        trace_of(reading).cautions.append(
            f"Records of {quoted(strange)} count as {'finished' if of_repairs else 'failures'}, though Relcore does "
            f'not know what that means in "{event.name}". If they are not, change their meaning.'
        )


def _apply_told(meanings: Meanings, told: dict[str, int]) -> None:
    by_mode = np.array([told.get(label_key(name), -1) for name in meanings.modes])
    if (by_mode > REPAIR).any():
        override = by_mode[meanings.mode]
        meanings.kind = np.where(meanings.failures & (override > REPAIR), override, meanings.kind)


def _apply_rules(sheet: Sheet, reading: Reading, meanings: Meanings) -> None:
    """The first rule with a word that begins a word of the description gives the mode."""
    if not sheet.choices.mode_rules:
        return
    description, waiting = sheet.require("description"), meanings.failures & sheet.used
    if "mode" not in sheet.roles:
        meanings.mode, meanings.modes = np.zeros_like(meanings.mode), [UNMATCHED]
    for name, words in sheet.choices.mode_rules.items():
        escaped = [re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", word.strip()) for word in words if word.strip()]
        if not escaped:
            raise RelcoreError(f'The rule for "{name}" has no words. Give at least one, or remove the rule.')
        caught = waiting & description.spread(
            matches(description.texts, rf"(?i)(^|[^\pL\d])({'|'.join(escaped)})"), False
        )
        meanings.mode, waiting = np.where(caught, _place(meanings, name), meanings.mode), waiting & ~caught
        trace_of(reading).rule_counts[name] = int(caught.sum())
    reading.assumptions.append(f"No description rule caught {count(waiting.sum(), 'failure')}.")


def _merge_modes(sheet: Sheet, reading: Reading, meanings: Meanings) -> None:
    for name, members in sheet.choices.merge_modes.items():
        found = positions(members, meanings.modes)
        if (found < 0).any():
            missing = quoted(member for member, place in zip(members, found, strict=True) if place < 0)
            trace_of(reading).cautions.append(
                f'{missing} was to be merged into "{name}", but no failure has that mode.'
            )
        meanings.mode = np.where(np.isin(meanings.mode, found), _place(meanings, name), meanings.mode)


def _place(meanings: Meanings, name: str) -> int:
    if (place := positions([name], meanings.modes)[0]) >= 0:
        return int(place)
    meanings.modes = [*meanings.modes, name]
    return len(meanings.modes) - 1
