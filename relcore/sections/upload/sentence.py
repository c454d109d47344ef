"""How the files were read, in one sentence."""

import pandas as pd

from relcore.core.words import count, listing, number
from relcore.ingest.reading import Reading, trace_of
from relcore.records.counts import Counts
from relcore.records.fleet import Fleet, arrays_of
from relcore.records.lifetimes import Lifetimes
from relcore.records.repairs import Repairs
from relcore.records.units import DAYS_IN, UNSTATED

SHORT_SPAN = pd.Timedelta(days=730)
"""Under two years, the years alone would not say how long the records are."""

EDGE = pd.Timedelta(minutes=1)
"""A period that begins or ends at the turn of a month does not reach into the other month."""


def read_as(reading: Reading) -> str:
    sentence = f"I read this as {_contents(reading)}"
    if left_out := _left_out(reading):
        sentence += f", leaving out {listing(left_out)}"
    if len(reading.questions) == 1:
        return f"{sentence}. One question is open."
    if reading.questions:
        return f"{sentence}. {len(reading.questions)} questions are open."
    return f"{sentence}."


def _contents(reading: Reading) -> str:
    if reading.fleet and reading.layout not in ("lifetimes", "inspections"):
        history = _history(reading.fleet)
        return f"{history}, with {_repairs(reading.repairs)}" if reading.repairs else history
    if reading.lifetimes:
        return _lives(reading.lifetimes)
    if reading.layout == "orders" and (orders := reading.orders) is not None:
        assets = count(orders["asset"].nunique(), "asset")
        return f"{count(orders['failures'].sum(), 'failure')} of {assets}, with no dates"
    if reading.counts:
        return _counts(reading.counts)
    return _repairs(reading.repairs) if reading.repairs else "no records"


def _history(fleet: Fleet) -> str:
    assets = arrays_of(fleet).asset.max() + 1
    return f"{count(len(fleet.events), 'failure')} of {count(assets, 'asset')} {_period(fleet)}"


def _period(fleet: Fleet) -> str:
    windows = fleet.windows
    if "installed" not in windows or windows["installed"].isna().any() or fleet.time_unit not in DAYS_IN:
        return f"at ages up to {_time(fleet.oldest_age, fleet.time_unit)}"

    def dates(ages: pd.Series) -> pd.Series:
        seconds = (ages * DAYS_IN[fleet.time_unit] * pd.Timedelta(days=1).total_seconds()).round()
        return windows["installed"].dt.as_unit("s") + seconds.to_numpy().astype("timedelta64[s]")

    start = dates(windows["entry"]).min() + EDGE
    end = dates(windows["exit"]).max() - EDGE
    if end - start >= SHORT_SPAN:
        return f"from {start.year} to {end.year}"
    if start.year != end.year:
        return f"from {start:%B %Y} to {end:%B %Y}"
    return f"in {end:%B %Y}" if start.month == end.month else f"from {start:%B} to {end:%B %Y}"


def _lives(lives: Lifetimes) -> str:
    units = count(lives.units, "unit")
    survivors = lives.units - lives.failures
    if lives.intervals:
        return f"inspections of {units}: {lives.failures:,} found failed and {survivors:,} still working"
    return f"the lives of {units}: {count(lives.failures, 'failure')} and {survivors:,} without one"


def _counts(counts: Counts) -> str:
    table = counts.table
    exposure = _time(table["exposure"].sum(), counts.time_unit)
    return f"{count(table['failures'].sum(), 'failure')} from {count(len(table), 'source')} in {exposure}"


def _repairs(repairs: Repairs) -> str:
    times = count(len(repairs.per_repair), "repair time")
    unfinished = repairs.per_repair["censored"].sum()
    return f"{times} ({unfinished:,} still open)" if unfinished else times


def _time(amount: float, unit: str) -> str:
    figure = f"{amount:,.0f}" if float(amount).is_integer() else number(amount)
    return figure if unit == UNSTATED else f"{figure} {unit}"


def _left_out(reading: Reading) -> list[str]:
    account = reading.accounts.get("records")
    rows = account.rows_read - account.rows_used if account else 0
    planned = min(rows, _planned_orders(reading))
    if not planned:
        return [count(rows, "row")] if rows else []
    parts = [count(planned, "planned order")]
    if rows > planned:
        parts.append(count(rows - planned, "other row"))
    return parts


def _planned_orders(reading: Reading) -> int:
    trace = trace_of(reading)
    meanings = {*(label.meaning for label in trace.labels), *trace.choices.sheet_uses.values()}
    if "planned" not in meanings or reading.orders is None:  # Listing a long log's orders takes time.
        return 0
    return int((reading.orders["meaning"] == "planned").sum())
