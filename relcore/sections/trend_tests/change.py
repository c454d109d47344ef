"""Whether the rate of failures changed at a date, and what that saved."""

import math
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from relcore.core.errors import RelcoreError
from relcore.core.words import about, between, count, number, p_value
from relcore.nhpp.fit import require_failures
from relcore.records.fleet import Fleet
from relcore.records.scales import duration, exact_time, rate_scale
from relcore.sections.charts.base import BLUE, GREY, MODE_COLOURS
from relcore.sections.charts.plot import Calendar, Plot
from relcore.sections.common.estimates import INTERVAL, change_in_words, interval_note, ratio_note
from relcore.sections.common.focus_views import all_orders_count
from relcore.sections.section import Chart, Figure, Section, Table, analysis
from relcore.study.cache import SEED
from relcore.study.request import Request
from relcore.study.study import Study
from relcore.trend.change.history import has_dates
from relcore.trend.change.result import NO_CLEAR_CHANGE, BeforeAfter, before_after
from relcore.trend.curves import thinned

QUESTION = "Did the change work?"
MOST_DOTS = 200  # More would merge into a line.
LOG_RANGE = 100  # The first failures of a long record would take up most of a log axis, and are not drawn.
DAY = pd.Timedelta(days=1)
UNCHANGED = "With no change"
COLOURS = {"Before": BLUE, "After": MODE_COLOURS[1], UNCHANGED: GREY}
ADDED = {"Failures": "Extra failures", "Money": "Extra cost"}
RIVAL_CAUSES = ("drift_not_step", "assets_changed")
"""The codes of the cautions under which a difference is not put down to the change."""

METHOD = (
    "With no change, and given their total, the failures after a known date are binomial in the time observed before "
    "and after it. The test and the interval are the mid-p ones. They are widened where the assets, or stretches of "
    "time, scatter more than chance would make them. The failures avoided are those that the old rate would have "
    "given since, less those that came.",
    "A date that is picked from the plot is no known date: some date always looks like a change. So where Relcore "
    "looks for the date, it repeats that search on simulated records with no change, and the test and the intervals "
    "allow for what it finds there.",
)
FORMULAS = (r"\text{rate ratio} = \frac{n_\text{after} / T_\text{after}}{n_\text{before} / T_\text{before}}",)


def moment_of(study: Study) -> str | float | None:
    """The date of the change, or the age where the records have no dates. None leaves it to be searched for."""
    settings = study.settings.change
    if has_dates(study.fleet_over_time):
        return str(settings.day) if settings.day else None
    return settings.age


def usual_cost(study: Study) -> dict[str, float] | None:
    """That of a failure in each mode, if the decision has them all, be they entered or proposed from the orders."""
    costs = study.terms.failure_costs
    modes = study.fleet_over_time.modes
    return {mode: costs[mode] for mode in modes} if all(mode in costs for mode in modes) else None


@analysis
def change(study: Study) -> Section:
    fleet = study.fleet_over_time
    require_failures(fleet)
    settings = study.settings.change
    at = moment_of(study)
    if at is None and not settings.search:
        raise RelcoreError("No change has been named. Give its date, or let Relcore look for one.")
    mode = settings.mode if settings.mode in fleet.modes else None
    given = {
        "at": at,
        "mode": mode,
        "cost": usual_cost(study) if settings.cost is None else settings.cost,
        "rng": SEED if at is None else None,
    }
    options = {name: value for name, value in given.items() if value is not None}
    found = study.result(Request(_before_after, **options))
    figures = _figures(found, study)
    arguments = "".join(f", {name}={value!r}" for name, value in options.items())
    gains = ["Failures avoided", "Rate ratio" if math.isnan(found.cost) else "Money avoided"]
    return Section(
        question=QUESTION,
        verdict=_verdict(found, fleet, mode),
        details=_details(found, study),
        figures=figures,
        headline=["Rate before", "Rate after", *(gains if _is_credited(found) else ["Rate ratio"])],
        summary_figure=next((figure for figure in figures if figure.label == "Rate ratio"), None),
        charts=[_course(found, fleet), _crow_amsaa(found, fleet)],
        cautions=found.cautions,
        tables=[_table(found, fleet)],
        method=METHOD,
        formulas=FORMULAS,
        code=f"{study.python('fleet_over_time')}\nchange = rc.before_after(fleet_over_time{arguments})",
    )


def _before_after(study: Study, /, **options: Any) -> BeforeAfter:
    return before_after(study.fleet_over_time, **options)


def _is_shown(found: BeforeAfter) -> bool:
    """Whether there is a difference, and nothing but the change to put it down to."""
    return found.finding != NO_CLEAR_CHANGE and not any(caution.code in RIVAL_CAUSES for caution in found.cautions)


def _is_credited(found: BeforeAfter) -> bool:
    """Only a change that somebody made can be said to have avoided anything, and a search does not know of one."""
    return _is_shown(found) and not found.at_interval


def _when(moment: Any, fleet: Fleet, *, exact: bool = True) -> str:
    if isinstance(moment, date):
        return f"{moment:%Y-%m-%d}" if exact else f"{moment:%B %Y}"
    return f"the age of {(exact_time if exact else duration)(moment, fleet.time_unit)}"


def _how_often(ratio: float) -> str:
    return change_in_words(ratio, more="more often", less="less often", times="as often")


def _verdict(found: BeforeAfter, fleet: Fleet, mode: str | None) -> str:
    subject = f"failures by {mode}" if mode else "failures"
    when = _when(found.at, fleet, exact=found.at_interval is None)
    if found.finding == NO_CLEAR_CHANGE and found.at_interval:
        return f"No date stands out: the rate of {subject} has no step that luck would not explain."
    if found.finding == NO_CLEAR_CHANGE:
        return f"These records show no clear change in the rate of {subject} at {when}."
    since = f"since about {when}" if found.at_interval else f"since {when}"
    if found.rate_ratio == 0:
        what = f"{subject} have stopped {since}"
    elif math.isinf(found.rate_ratio):
        what = f"{subject} have only come {since}"
    else:
        what = f"{subject} have come {_how_often(found.rate_ratio)} {since}"
    if not _is_shown(found):
        return f"{what[0].upper()}{what[1:]}, but a change at that point need not be the cause."
    if found.at_interval:
        return f"Something changed: {what}."
    return f"Yes: {what}." if found.finding == "better" else f"No, it got worse: {what}."


def _details(found: BeforeAfter, study: Study) -> list[str]:
    fleet = study.fleet_over_time
    before, after = found.table["failures"]
    details = [f"There were {count(before, 'failure')} before and {after:,} after ({p_value(found.pvalue)})."]
    if 0 < found.rate_ratio < math.inf:
        ratio = about(found.rate_ratio, found.interval)
        details[0] += f" The rate after is {ratio} times that before ({interval_note(*found.interval)})."
    if found.at_interval and found.finding == NO_CLEAR_CHANGE:
        details.append(
            f"The figures are for the likeliest step, at {_when(found.at, fleet, exact=False)}, and allow for the "
            "search. If you know the date of a change, give it: that test is sharper."
        )
    elif found.at_interval:
        first, last = (_when(moment, fleet, exact=isinstance(moment, date)) for moment in found.at_interval)
        details.append(f"Relcore looked for the step, and allows for having looked. It lies from {first} to {last}.")
        details.append("Find out what happened then. A change in how failures are logged would look the same.")
        details.append("If your own records name a change at that time, give its date to see what it saved.")
    else:
        details.append("This holds for a date known beforehand. If you picked it from the plot, clear it instead.")
    if _is_credited(found) and math.isnan(found.cost):
        details.append("Enter the cost of a failure to see what that is worth.")
    return list(filter(None, [*details, all_orders_count(study)]))


def _figures(found: BeforeAfter, study: Study) -> list[Figure]:
    fleet = study.fleet_over_time
    scale = rate_scale(found.table["rate"].max(), fleet.time_unit, calendar=has_dates(fleet))
    figures = [
        Figure(
            label=f"Rate {side}",
            caption=f"Rate {side}, for one item",
            text=scale.text(row["rate"], (row["lower"], row["upper"])),
            note=interval_note(row["lower"], row["upper"], scale),
            value=row["rate"],
            expression=f"change.table.loc[{side!r}, 'rate']",
        )
        for side, row in found.table.iterrows()
    ]
    ratio = found.rate_ratio
    if math.isfinite(ratio):
        figures.append(
            Figure(
                label="Rate ratio",
                caption="After, against before",
                text=_how_often(ratio) if ratio else "No failure since",
                note=ratio_note(ratio, *found.interval),
                value=ratio,
                expression="change.rate_ratio",
            )
        )
    figures.append(_avoided("Failures", found.failures_avoided, found.avoided_interval, unit=""))
    if not math.isnan(found.cost):
        currency = study.settings.currency.strip()
        note = f", at {about(found.cost)} a failure"
        figures.append(_avoided("Money", found.money_avoided, found.money_interval, unit=currency, note=note))
    return figures


def _avoided(what: str, value: float, interval: tuple[float, float], *, unit: str, note: str = "") -> Figure:
    """A negative amount avoided reads as an amount added."""
    lower, upper = interval if value >= 0 else (-interval[1], -interval[0])
    return Figure(
        label=f"{what} avoided",
        caption=f"{what} avoided" if value >= 0 else ADDED[what],
        text=f"{about(abs(value), (lower, upper))} {unit}".strip(),
        note=f"{INTERVAL} {between(lower, upper)}{note}",
        value=value,
        expression=f"change.{what.lower()}_avoided",
    )


def _draw(plot: Plot, curve: pd.DataFrame, x: pd.Series) -> None:
    drawn = curve.iloc[thinned(np.arange(len(curve)), MOST_DOTS)]
    for name, is_after in (("Before", False), ("After", True)):
        rows = drawn[drawn["is_failure"] & (drawn["after"] == is_after)]
        if len(rows):
            plot.dots(name, x[rows.index], rows["failures"])
    since = curve[curve["after"] & (curve.index.isin(drawn.index) | ~curve["is_failure"])]
    plot.line(UNCHANGED, x[since.index], since["expected"])
    plot.line("After", x[since.index], since["failures"], steps=True)


def _crow_amsaa(found: BeforeAfter, fleet: Fleet) -> Chart:
    curve = found.curve
    hidden = curve["failures"].max() // LOG_RANGE
    curve = curve[(curve["exposure"] > 0) & (curve["failures"] > min(hidden, found.table["failures"].iloc[0] // 2))]
    plot = Plot(f"Time observed so far ({fleet.time_unit})", "Failures so far", COLOURS, log_x=True, log_y=True)
    _draw(plot, curve.assign(expected=curve["expected"].replace(0, np.nan)), curve["exposure"])
    caption = "A steady rate gives a slope of 1. Dots that fall below the grey line are failures avoided."
    shape = found.table.loc["before", "shape"]
    if not math.isnan(shape):
        before = curve[(curve["expected"] >= 1) & (curve["after"].cumsum() <= 1)]
        plot.line("Before", before["exposure"].iloc[[0, -1]], before["expected"].iloc[[0, -1]])
        caption += f" Before, the slope was {number(shape)}."
    return plot.chart("Crow-AMSAA plot", caption)


def _course(found: BeforeAfter, fleet: Fleet) -> Chart:
    curve = found.curve
    x = curve["time"]
    calendar = None
    if isinstance(found.at, date):
        calendar = Calendar(x.iloc[0], DAY)
        x = (x - calendar.start) / DAY
    plot = Plot("Date" if calendar else f"Age ({fleet.time_unit})", "Failures so far", COLOURS, calendar=calendar)
    _draw(plot, curve, x)
    since = x[curve["after"]]
    plot.shade(since.iloc[0], since.iloc[-1], "After")
    return plot.chart("Failures so far", "The lines end at the failures that came, and at those of the old rate.")


def _table(found: BeforeAfter, fleet: Fleet) -> Table:
    scale = rate_scale(found.table["rate"].max(), fleet.time_unit, calendar=has_dates(fleet))
    table = found.table
    frame = pd.DataFrame(
        {
            "Period": ["Before", "After"],
            "Failures": table["failures"],
            f"Time observed ({fleet.time_unit})": table["exposure"],
            f"Rate ({scale.name})": table["rate"] * scale.factor,
            "Lower": table["lower"] * scale.factor,
            "Upper": table["upper"] * scale.factor,
            "Crow-AMSAA shape": table["shape"],
        }
    )
    return Table("Before and after", frame.reset_index(drop=True), caption="Each shape is that of its period alone.")
