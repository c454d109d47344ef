"""When each asset of a log was new, and when its watch began and ended."""

import numpy as np

from relcore.core.arrays import Array, keys
from relcore.core.errors import QuestionError, RelcoreError
from relcore.core.words import count, quoted
from relcore.ingest.choices import LAST_EVENT, RECORDS_START, Moment
from relcore.ingest.layouts.log import Log
from relcore.ingest.layouts.meanings import END, INSTALLATION, PREVENTIVE, REPLACEMENT, START
from relcore.ingest.layouts.timeline import ENDS, RENEWS, STARTS, Timeline
from relcore.ingest.reading import Reading, trace_of
from relcore.ingest.values.dates import DAY, written
from relcore.ingest.values.vocabulary import header_score
from relcore.records.units import DAYS_IN

IMPLAUSIBLE = 1e-3
MANY_MISSED = 10


def given_time(log: Log, value: Moment | None, option: str) -> float | None:
    """A date or age that the user gave, on the log's own scale."""
    if value is None or value == LAST_EVENT:
        return None
    if log.dated:
        return log.sheet.moment(value, option)
    try:
        age = float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        age = np.nan
    if not 0 <= age < np.inf:
        raise RelcoreError(f'{option} is "{value}", but the file holds ages. Give an age in {log.time_unit}.')
    return age / log.per_tick


class Watch:
    """For each asset `born` (NaN if unknown), and the `earliest` and `latest` time that its records cover."""

    def __init__(self, log: Log, reading: Reading) -> None:
        self.log, self.reading, self.choices = log, reading, log.sheet.choices
        self.timeline = Timeline(len(log.assets.names))
        self.origin_known, self.commissioned = True, np.full(len(log.assets.names), np.nan)
        times = log.time[log.on_record]
        last = times.max() if log.finish is None else np.fmax(times, log.finish[log.on_record]).max()
        self.first, self.last = trace_of(reading).time_range = float(times.min()), float(last)
        self.born = self._installations()
        self._marks()
        started, ended = self.timeline.bounded()
        self.latest = self._latest(~ended & log.assets.kept)
        self.earliest = self._earliest(~started & log.assets.kept)
        self._origin()

    def _rows(self, *kinds: int) -> Array:
        return np.flatnonzero(np.isin(self.log.meanings.kind, kinds) & self.log.sheet.used)

    def _column(self, role: str) -> tuple[Array, Array]:
        """Assets and times in the role's column, of whichever table has it."""
        sheet = self.log.assets.holding(role)
        if sheet is None:
            return np.zeros(0, int), np.zeros(0)
        dated = sheet.is_dated(sheet.roles[role]) or self.log.dated
        time = sheet.values(role, dated=dated, needed=False)
        rows = np.flatnonzero(sheet.used & ~np.isnan(time))
        asset, time = self.log.assets.of_row[sheet][rows], time[rows]
        if dated and not self.log.dated:  # beside ages, a date of installation only ties them to the calendar
            if role != "installed":
                raise RelcoreError(
                    f'"{sheet.roles[role].name}" holds dates, and the log holds ages. Give ages in both.'
                )
            self.commissioned[asset] = time
            return asset[:0], time[:0]
        if sheet is self.log.sheet:  # written on every row, it is still one mark
            one = np.zeros(len(self.log.assets.names), int)
            one[asset] = np.arange(len(asset))
            kept = (time != time[one[asset]]) | (one[asset] == np.arange(len(asset)))
            distinct = np.unique(keys(asset[kept], time[kept]))
            asset, time = distinct.real.astype(int), distinct.imag
        return asset, time

    def _start_is_installation(self) -> bool:
        sheet = self.log.assets.holding("start")
        if self.choices.start_is or sheet is None:
            return self.choices.start_is == "installation"
        name, asset = sheet.roles["start"].name, self.log.assets.of_row[sheet][sheet.used]
        if self.log.assets.holding("installed") or header_score(name, "start") or len(np.unique(asset)) < len(asset):
            return False
        answers = {"the asset was new then": "installation", "it was in use, and its records begin then": "watch"}
        raise QuestionError(f'What happened at "{name}"?', "start_is", answers)

    def _installations(self) -> Array:
        log, rows = self.log, self._rows(INSTALLATION)
        self._new_at_start = self._start_is_installation()
        found = [self._column("installed"), (log.asset[rows], log.time[rows])]
        found += [self._column("start")] if self._new_at_start else []
        asset, time = map(np.concatenate, zip(*found, strict=True))
        born = np.full(len(log.assets.names), np.nan)
        np.fmin.at(born, asset, time)
        self.timeline.mark(RENEWS, asset, time)
        if again := len(np.unique(asset[time > born[asset]])):
            self.reading.assumptions.append(f"A later installation starts a new unit, on {count(again, 'asset')}.")
        if (
            self.choices.origin != RECORDS_START
            and (told := given_time(log, self.choices.origin, "origin")) is not None
        ):
            born = np.where(np.isnan(born), told, born)
        if not log.dated:
            born = np.nan_to_num(born)
        early = (log.time < born[log.asset]) & ~np.isin(log.meanings.kind, (START, END))
        log.sheet.set_aside(early, "lies before the installation", log.sheet.roles["time"])
        return born

    def _marks(self) -> None:
        log = self.log
        for mark, kinds in ((STARTS, [START]), (ENDS, [END]), (RENEWS, [REPLACEMENT, PREVENTIVE])):
            rows = self._rows(*kinds)
            self.timeline.mark(mark, log.asset[rows], log.time[rows])
        self.timeline.mark(ENDS, *self._column("end"))
        self.timeline.mark(STARTS, *self._column("start"))

    def _latest(self, open_: Array) -> Array:
        log, reading, freeze = self.log, self.reading, self.choices.freeze
        if (given := given_time(log, freeze, "freeze")) is not None:
            trace_of(reading).assets_without_end = int(open_.sum())
            late = (log.time > given) & (log.meanings.kind != END)
            log.sheet.set_aside(late, "lies after the freeze", log.sheet.roles["time"])
            return np.full(len(open_), given)
        last, renewed = np.full((2, len(open_)), -np.inf)
        rows = self._rows(REPLACEMENT, PREVENTIVE)
        np.maximum.at(last, log.asset[log.on_record], log.time[log.on_record])
        np.maximum.at(renewed, log.asset[rows], log.time[rows])
        running = open_ & ((renewed < last) | np.isinf(last) | log.dated)
        trace_of(reading).assets_without_end = int(running.sum())
        if running.any() and freeze is None and log.dated:
            reading.assumptions.append(f"Assets in service were watched until {written(self.last)}, the last record.")
            self._doubt_stray_dates()
            self._doubt_quiet_assets(running)
            return np.where(open_, self.last, np.inf)
        if running.any() and freeze is None:
            oldest = self.last * log.per_tick
            answers = {"each was stopped at its last record": LAST_EVENT, f"all ran on to {oldest:,.10g}": oldest}
            question = f"The file has no end of watch for {count(running.sum(), 'asset')}. How did their watches end?"
            raise QuestionError(question, "freeze", answers)
        if running.any():
            trace_of(reading).cautions.append(
                f"The watch of {count(running.sum(), 'asset')} is taken to end at the last record. If they ran on "
                "after it without failing, this invents wear-out: give the true end of watch if you know it."
            )
        return np.where(open_, last, np.inf)

    def _earliest(self, unstarted: Array) -> Array:
        log, notes = self.log, self.reading.assumptions
        if (given := given_time(log, self.choices.records_start, "records_start")) is not None:
            if given >= self.latest.max():
                raise RelcoreError("The records start at or after the freeze. Correct one of the two.")
            return np.full(len(unstarted), given)
        earliest = np.full(len(unstarted), -np.inf)
        if not log.dated:
            return np.where(unstarted, self.born, earliest)
        eve = (np.ceil(self.first / DAY) - 1) * DAY
        older = unstarted & (self.born < eve)
        from_eve = unstarted & np.isnan(self.born)
        if older.any():
            chance, missed = self._silence(older, eve)
            if chance < IMPLAUSIBLE:
                from_eve |= older
            elif missed > max(MANY_MISSED, log.failures.sum() / 100):
                trace_of(self.reading).cautions.append(
                    f"Assets count as watched from installation, yet nothing is recorded before {written(self.first)}. "
                    "If the records only began about then, give that date: the silent years inflate wear-out."
                )
            else:
                notes.append("Every failure since installation is taken to be on record.")
        if from_eve.any():
            notes.append(f"The records are taken to begin on {written(eve)}, just before the first one.")
            self._doubt_thin_start()
        return np.where(from_eve, eve, np.where(unstarted, self.born, earliest))

    def _silence(self, older: Array, eve: float) -> tuple[float, float]:
        """How likely it is, age for age, that none of the failures fell before the first record by chance.

        Also how many the average rate would have put there.
        """
        log, known = self.log, ~np.isnan(self.born) & self.log.assets.kept
        rows = np.flatnonzero(log.failures & known[log.asset])
        age = np.sort(log.time[rows] - self.born[log.asset[rows]])
        silent_until, lived_until = np.sort(eve - self.born[older]), np.sort(self.last - self.born[known])
        silent, alive = (len(until) - np.searchsorted(until, age) for until in (silent_until, lived_until))
        chance = np.exp(np.log(np.maximum(alive - silent, 1) / np.maximum(alive, 1)).sum())
        return float(chance), len(rows) * silent_until.sum() / max(lived_until.sum() - silent_until.sum(), 1)

    def _origin(self) -> None:
        """Without an installation date, a unit's age is known only once the log shows it being replaced."""
        unknown = np.isnan(self.born) & self.log.assets.kept
        trace_of(self.reading).assets_without_origin = int(unknown.sum())
        if not unknown.any():
            return
        nothing_known = unknown[self.log.assets.kept].all() and not len(self._rows(REPLACEMENT, PREVENTIVE))
        if self.choices.origin == RECORDS_START or nothing_known:
            stretches = self.timeline.stretches(self.born, self.earliest, self.latest)
            np.fmin.at(self.born, stretches.asset, np.where(unknown[stretches.asset], stretches.start, np.nan))
            self.origin_known = self.choices.origin == RECORDS_START
            self.reading.assumptions.append(
                "Assets with no installation date count as new when their records begin."
                if self.origin_known
                else "No installation date is known, so age here means time since the records began."
            )
        else:
            trace_of(self.reading).cautions.append(
                f"No installation date is known for {count(unknown.sum(), 'asset')} "
                f"({quoted(self.log.assets.names[unknown], 3)}), so each counts only from its first replacement. "
                "Give the dates, or say that they were new when the records began."
            )

    def _doubt_stray_dates(self) -> None:
        """One mistyped year would otherwise stretch every watch."""
        log = self.log
        times = log.time[log.on_record]
        if len(times) >= 20:
            low, high = np.quantile(times, [0.05, 0.95], method="nearest")
            stray = np.flatnonzero(log.on_record & (np.abs(log.time - (low + high) / 2) > 1.5 * (high - low)))
            if len(stray) and high > low:
                trace_of(self.reading).cautions.append(
                    f"{log.sheet.table.place(stray[0]).capitalize()}: {written(log.time[stray[0]])} lies far from the "
                    "other dates. Check it, and give the dates on which the records really begin and end."
                )

    def _doubt_thin_start(self) -> None:
        """A few orders left open from before the export began would otherwise pass for a young, sound plant."""
        times = self.log.time[self.log.on_record]
        counts, edges = np.histogram(times, 20)
        thick = int((counts > np.median(counts) / 5).argmax())
        if 0 < thick < 5 and np.median(counts) >= 2 * MANY_MISSED:
            early = np.sort(times[times <= edges[thick + 1]])
            half_pace = np.median(counts) / (edges[1] - edges[0]) / 2
            start = early[np.argmax(half_pace * early - np.arange(len(early)))]  # where the records lag most behind it
            trace_of(self.reading).cautions.append(
                f"Hardly anything is recorded before {written(start // DAY * DAY)}. If the records are only "
                "complete from about then, give the date on which they start: a thin beginning invents wear-out."
            )

    def _doubt_quiet_assets(self, running: Array) -> None:
        """An asset that was sold or scrapped would otherwise pass for one that stopped failing."""
        log, assets = self.log, len(running)
        asset, time = log.asset[log.on_record], log.time[log.on_record]
        first, last = np.full(assets, self.last), np.full(assets, self.first)
        np.minimum.at(first, asset, time)
        np.maximum.at(last, asset, time)
        active = (last - first).clip(DAY) / (self.last - first).clip(DAY)
        chance = active.clip(max=1) ** (np.bincount(asset, minlength=assets) - 1).clip(0)
        quiet = running & (chance < IMPLAUSIBLE**2 / assets) & (self.last - last > (self.last - self.first) / 4)
        if quiet.any():
            trace_of(self.reading).cautions.append(
                f"The records of {quoted(log.assets.names[quiet], 3)} stop long before the others, yet they count as "
                "running without failure since. If they were retired, give their end of watch in a register."
            )

    def installed(self, asset: Array, born: Array) -> Array | None:
        """When units were new, as seconds since 1970, where the calendar is known."""
        log = self.log
        if log.dated:
            return born
        if np.isnan(self.commissioned).all() or log.time_unit not in DAYS_IN:
            return None
        return self.commissioned[asset] + born * log.per_tick * DAYS_IN[log.time_unit] * DAY
