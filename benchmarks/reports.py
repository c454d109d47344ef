"""A whole report against its analyses alone, each from nothing but the source files."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import count

from benchmarks.measure import Result, seconds
from benchmarks.pages import large_log
from relcore.export.formats import FORMATS
from relcore.sections.report.outline import Report, brief_of, opening_of, report_of
from relcore.study.decision import FLOWMETER_CASE
from relcore.study.saved import open_study
from relcore.study.study import Study


def run() -> Iterator[Result]:
    example = Study.of_example("flowmeter_plant").set(terms=FLOWMETER_CASE["terms"])
    owners = count()

    def fresh_study() -> Study:
        return replace(example, example=None, owner=str(next(owners)))  # A new owner finds nothing cached.

    def fresh_report() -> Report:
        return report_of(fresh_study())

    def fresh_file(suffix: str) -> bytes:
        return FORMATS[suffix].export(fresh_report())

    allowed = 2 * seconds(fresh_report) + 1
    for suffix in (".html", ".pdf"):
        share = seconds(partial(fresh_file, suffix)) / allowed
        yield Result(f"The flowmeter example as {suffix[1:].upper()}", share, "× (twice its analyses + 1 s)", most=1)
    brief = seconds(lambda: FORMATS[".pdf"].export(brief_of(fresh_study())))
    yield Result("Its brief as PDF", brief / seconds(partial(fresh_file, ".pdf")), "× the full report", most=1)
    summary = seconds(lambda: opening_of(fresh_study()))
    yield Result("Its summary alone", summary / seconds(fresh_report), "× all its analyses", most=1)
    costs = {"preventive_cost": 300, "failure_costs": {"seal": 50, "bearing": 80}}
    page = FORMATS[".html"].export(report_of(open_study(large_log()).set(terms=costs)))
    yield Result("The HTML report of 100,000 events", len(page) / 1e6, " MB", most=5)
