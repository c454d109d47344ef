"""What is in the file, and how it was understood."""

import numpy as np
import pandas as pd

from relcore.core.errors import RelcoreError
from relcore.core.words import count, listing, number, quoted
from relcore.ingest.reading import Reading, file_forms, unused_columns
from relcore.records.fleet import arrays_of
from relcore.records.repairs import Repairs
from relcore.sections.charts.base import BLUE
from relcore.sections.charts.plot import Plot
from relcore.sections.charts.timeline import timeline
from relcore.sections.section import Chart, Figure, Section, Table, analysis
from relcore.study.study import Study

QUESTION = "What is in my file, and was it understood?"
MOST_ROWS = 500


def found_in_words(reading: Reading) -> str:
    found = []
    if fleet := reading.fleet:
        found.append(f"{count(len(fleet.events), 'failure')} on {count(arrays_of(fleet).asset.max() + 1, 'asset')}")
    elif counts := reading.counts:
        found.append(f"{count(counts.table['failures'].sum(), 'failure')} from {count(len(counts.table), 'source')}")
    if repairs := reading.repairs:
        found.append(count(len(repairs.per_repair), "repair time"))
    return f"Found {listing(found)}."


def set_aside_rows(reading: Reading) -> pd.DataFrame:
    """Every row that some table left out, and why."""
    tables = [account.set_aside for account in reading.accounts.values()]
    rows = pd.concat(tables).drop_duplicates() if tables else pd.DataFrame(columns=["file", "line", "reason", "text"])
    return rows.rename(columns=str.capitalize)


@analysis
def data_account(study: Study) -> Section:
    if study.problem or not study.files:
        raise study.problem or RelcoreError("There is no data yet. Load a file or an example.")
    reading, charts = study.reading, []
    tables = {"Rows set aside": set_aside_rows(reading)}
    if fleet := reading.fleet:
        charts.append(timeline(fleet, study.settings.drawn_assets))
        tables |= {"Prepared: windows of watch": fleet.windows, "Prepared: failures": fleet.events}
    elif counts := reading.counts:
        tables["Prepared: failures and exposure"] = counts.table
    if repairs := reading.repairs:
        charts += _durations(repairs)
        tables["Prepared: repairs"] = repairs.table
    left_out = [sentence for account in reading.accounts.values() for sentence in account.sentences(chosen=True)]
    return Section(
        QUESTION,
        found_in_words(reading),
        [
            " ".join(f"{name.capitalize()}: {account}." for name, account in reading.accounts.items()),
            *dict.fromkeys(left_out),
            *reading.assumptions,
            *[f"Columns that are not used: {quoted(unused_columns(reading))}."] * bool(unused_columns(reading)),
        ],
        _figures(reading),
        charts,
        reading.cautions,
        [
            Table(
                title,
                rows.head(MOST_ROWS),
                f"The first {MOST_ROWS} of {len(rows):,}." * (len(rows) > MOST_ROWS),
                6,
                True,
            )
            for title, rows in tables.items()
            if len(rows)
        ],
        [
            "An asset is a position in the plant. A unit is one life in it: a replacement starts a new unit. "
            "A unit's watch is the ages over which its failures would have been recorded.",
            *file_forms(reading),
        ],
        code=f"{study.python('reading')}\nprint(reading)",
    )


def _figures(reading: Reading) -> list[Figure]:
    rows: list[tuple[str, float, str, str]] = []
    if fleet := reading.fleet:
        modes = listing((f"{mode}: {n:,}" for mode, n in fleet.events["mode"].value_counts().items()), 3)
        sound = fleet.units - len(np.unique(arrays_of(fleet).unit[arrays_of(fleet).window]))
        rows += [
            ("Units", fleet.units, f"{sound:,} without a failure", "reading.fleet.units"),
            ("Failures", len(fleet.events), modes if len(fleet.modes) > 1 else "", "len(reading.fleet.events)"),
            ("Time under watch", fleet.exposure, f"{fleet.time_unit}, over all items", "reading.fleet.exposure"),
        ]
    elif counts := reading.counts:
        table, code = counts.table, "reading.counts.table"
        rows += [
            ("Sources", len(table), "", f"len({code})"),
            ("Failures", int(table["failures"].sum()), "", f"{code}['failures'].sum()"),
            ("Exposure", float(table["exposure"].sum()), counts.time_unit, f"{code}['exposure'].sum()"),
        ]
    if repairs := reading.repairs:
        still_open = f"{repairs.per_repair['censored'].sum():,} still open"
        code = (
            "reading.repairs.table['repair'].nunique()" if "repair" in repairs.table else "len(reading.repairs.table)"
        )
        rows.append(("Repairs", len(repairs.per_repair), still_open, code))
    return [
        Figure(label, f"{value:,}" if isinstance(value, int) else number(value), note, value, expression)
        for label, value, note, expression in rows
    ]


def _durations(repairs: Repairs) -> list[Chart]:
    durations = repairs.per_repair["duration"]
    positive = durations[durations > 0]
    if positive.empty:
        return []
    edges = np.geomspace(positive.min() / 1.1, positive.max() * 1.1, 25)
    plot = Plot(f"Duration ({repairs.time_unit})", "Repairs", {"Repairs": BLUE}, log_x=True)
    plot.bars("Repairs", edges[:-1], edges[1:], np.histogram(positive, edges)[0])
    zeros = len(durations) - len(positive)
    return [plot.chart("Repair durations", f"Not drawn: {count(zeros, 'duration')} of 0." * bool(zeros))]
