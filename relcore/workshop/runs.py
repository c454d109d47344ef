"""A lesson run once, and run many times. Both are shared by all who use the same link."""

from collections.abc import Callable
from threading import Lock

import numpy as np
import pandas as pd

from relcore.core.errors import RelcoreError
from relcore.core.progress import announce
from relcore.core.thresholds import SIGNIFICANCE
from relcore.core.words import count, number, p_value, percent, span
from relcore.ingest.files.sources import File
from relcore.ingest.layouts.prepared import prepared_workbook
from relcore.ingest.reading import Reading
from relcore.records.fleet import Fleet
from relcore.sections.charts.rows import scatter
from relcore.sections.section import Figure, Section, Table
from relcore.study.cache import CACHE, DataSet, Result
from relcore.study.study import Study
from relcore.workshop.lesson import Finding, Lesson, Records, Values

REPEATS = 500
SOURCE = "Simulated from a known truth."
_ONE_AT_A_TIME = Lock()  # However many ask for repeats, together they take the share of one visitor.


def once(lesson: Lesson, values: Values, seed: int) -> Section:
    def section() -> Section:
        try:
            records, findings = _run(lesson, values, seed, 0)
            chart = lesson.picture(records, values)
        except RelcoreError as refusal:
            raise RelcoreError(f"This draw gave too little to work on. Try another seed. {refusal}") from None
        size = (
            count(len(records.events), "failure") if isinstance(records, Fleet) else count(len(records.table), "repair")
        )
        figures = [Figure(f.method, number(f.value), _note(f), f.value, "") for f in findings]
        return Section(
            lesson.title,
            f"One data set, with {size}",
            [f"Below: {lesson.quantity}. Another seed gives another data set."],
            figures,
            [chart],
            source=SOURCE,
        )

    return _shared((lesson.title, *values.items(), seed), section)


def study_of(lesson: Lesson, values: Values, seed: int) -> Study:
    """The data set that `once` shows, for the analysis pages."""
    records = lesson.simulate(values, np.random.default_rng([seed, 0]))
    reading = Reading(fleet=records) if isinstance(records, Fleet) else Reading(repairs=records)
    reading.assumptions.append(f"Simulated for the lesson “{lesson.title}”, with the seed {seed}.")
    return Study((File("simulated_lesson.xlsx", prepared_workbook(reading)),))


def findings_of(lesson: Lesson, values: Values, seed: int, repeats: int = REPEATS) -> pd.DataFrame:
    """A row for each method and data set. A data set too scant to work on has none."""
    rows: list[Finding] = []
    for repeat in range(repeats):
        if repeat % 10 == 0:
            announce(f"Data set {repeat + 1} of {repeats}")
        with _ONE_AT_A_TIME:
            try:
                rows += _run(lesson, values, seed, repeat)[1]
            except RelcoreError:
                continue
    return pd.DataFrame(rows, columns=Finding._fields).dropna(subset="value")


def summary(findings: pd.DataFrame) -> pd.DataFrame:
    """For each method: its median, scatter and error, how often its interval held the truth, and its alarms."""
    value, truth = findings["value"], findings["truth"]
    by_method = findings.assign(
        squared=(value - truth) ** 2,
        held=truth.between(findings["lower"], findings["upper"]).astype(float).where(findings["upper"].notna()),
        alarm=(findings["pvalue"] <= SIGNIFICANCE).astype(float).where(findings["pvalue"].notna()),
    ).groupby("method", sort=False)
    table = by_method.agg(runs=("value", "size"), truth=("truth", "mean"), median=("value", "median"))
    table = table.assign(low=by_method["value"].quantile(0.05), high=by_method["value"].quantile(0.95))
    return table.assign(
        error=by_method["squared"].mean() ** 0.5, coverage=by_method["held"].mean(), alarms=by_method["alarm"].mean()
    )


def repeated(lesson: Lesson, values: Values, seed: int) -> Section:
    def section() -> Section:
        findings = findings_of(lesson, values, seed)
        table = summary(findings)
        names = {
            "runs": "Data sets",
            "truth": "Truth",
            "median": "Median",
            "low": "5% lie below",
            "high": "5% lie above",
        }
        names |= {
            "error": "Typical error",
            "coverage": "Intervals that hold the truth (%)",
            "alarms": "Test raises an alarm (%)",
        }
        shown = table.assign(coverage=100 * table["coverage"], alarms=100 * table["alarms"]).dropna(axis=1, how="all")
        caption = "Each dot is one data set." + " The bar is the truth." * bool(table["truth"].notna().any())
        return Section(
            lesson.title,
            f"{REPEATS} data sets from the same truth",
            [_sentence(method, row) for method, row in table.iterrows()],
            charts=[scatter("How the answers scatter", findings, lesson.quantity, caption)],
            tables=[
                Table(
                    "The repeats in figures",
                    shown.rename(columns=names).rename_axis("Method").reset_index(),
                    folded=True,
                )
            ],
            source=SOURCE,
        )

    return _shared((lesson.title, *values.items(), seed, REPEATS), section)


def _run(lesson: Lesson, values: Values, seed: int, repeat: int) -> tuple[Records, list[Finding]]:
    rng = np.random.default_rng([seed, repeat])
    records = lesson.simulate(values, rng)
    return records, lesson.estimate(records, values, rng)


def _shared(key: tuple[object, ...], compute: Callable[[], Result]) -> Result:
    return CACHE.get(DataSet("", "workshop", 0), key, compute)


def _note(finding: Finding) -> str:
    notes = [f"truth: {number(finding.truth)}"] if np.isfinite(finding.truth) else []
    notes += [f"95%: {span(finding.lower, finding.upper)}"] if finding.upper > 0 else []
    return "; ".join(notes + ([p_value(finding.pvalue)] if finding.pvalue >= 0 else []))


def _sentence(method: str, row: pd.Series) -> str:
    parts = [f"typically {number(row['median'])} where the truth is {number(row['truth'])}"] if row["truth"] > 0 else []
    parts += [f"its interval holds the truth {percent(row['coverage'])} of the time"] if row["coverage"] >= 0 else []
    parts += [f"its test raises an alarm {percent(row['alarms'])} of the time"] if row["alarms"] >= 0 else []
    return f"{method}: {'; '.join(parts)}."
