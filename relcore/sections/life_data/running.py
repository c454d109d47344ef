"""What lies ahead of the units that are still running."""

import pandas as pd

from relcore.analysis.lives import remaining_life
from relcore.core.cautions import Caution, Severity
from relcore.core.errors import RelcoreError
from relcore.core.words import about, count, percent, rounded
from relcore.life.result import LifeFit
from relcore.records.scales import exact_time
from relcore.sections.charts.base import BLUE
from relcore.sections.charts.plot import Plot
from relcore.sections.common.estimates import share_note
from relcore.sections.common.fleet_views import MOST_STEPS
from relcore.sections.common.life_views import age_text, age_title, assets_left_out, life_cautions, life_method
from relcore.sections.section import Chart, Figure, Section, Table, analysis
from relcore.study.life_fit import FittedLife, life_model
from relcore.study.study import Study

QUESTION = "How much life is left in the running units?"
METHOD = "A unit's chance is that of failing within the time ahead, given that it has reached its present age."
SERIES = "Running units"

PERIODS_SEEN = 10
"""The default time ahead is about this part of the oldest age."""

AS_LAST_SEEN = Caution(
    "Each suspension is taken to be still running, at the age last seen. Any that were removed should not count.",
    "suspensions_taken_as_running",
    Severity.ASSUMPTION,
)


def period_ahead(fitted: FittedLife) -> float:
    return fitted.settings.period or rounded(fitted.fit.fleet.oldest_age / PERIODS_SEEN)


@analysis
def running_units(study: Study) -> Section:
    fitted = life_model(study)
    fit = fitted.fit
    if not fit.has_estimate:
        raise RelcoreError(f"The life that is left takes a fitted distribution. {fit.cautions[-1]}")
    period = period_ahead(fitted)
    units = remaining_life(fit, period)
    if units.empty:
        raise RelcoreError("Every unit in these records has failed. Add those that are still running, with their ages.")
    ahead = f"the next {exact_time(period, fit.lives.time_unit)}"
    expected, highest = _figures(fit, units)
    failures = "less than one" if expected.value < 1 else f"about {expected.text}"
    cause = f" of “{fitted.mode}”" if fitted.mode else ""
    return Section(
        question=QUESTION,
        verdict=f"Of {count(units['count'].sum(), 'running unit')}, expect {failures} to fail{cause} in {ahead}.",
        details=[
            "That counts each unit once. The forecast adds the failures of their replacements, and gives a range."
        ],
        figures=[expected, highest],
        charts=[_chart(fit, units, ahead)],
        cautions=[*assets_left_out(fitted), *life_cautions(fitted), *_beyond(units), AS_LAST_SEEN],
        tables=[_table(fit, units)],
        method=[*life_method(fitted), METHOD],
        code=f"{fitted.fit_python}\nunits = rc.remaining_life(fit, {period!r})",
    )


def _figures(fit: LifeFit, units: pd.DataFrame) -> list[Figure]:
    expected = units["expected_failures"].sum()
    worst = units.iloc[0]
    return [
        Figure(
            label="Expected failures",
            text=about(expected),
            note="among the running units",
            value=expected,
            expression="units['expected_failures'].sum()",
        ),
        Figure(
            label="Highest chance of failing",
            text=percent(worst["chance"]),
            note=f"At {age_text(worst['age'], fit.lives)}. {share_note(worst['chance_lower'], worst['chance_upper'])}",
            value=worst["chance"],
            expression="units['chance'].max()",
        ),
    ]


def _beyond(units: pd.DataFrame) -> list[Caution]:
    beyond = units.loc[units["beyond_data"], "count"].sum()
    if not beyond:
        return []
    text = f"That time takes {count(beyond, 'unit')} past the oldest age seen, where only the distribution speaks."
    return [Caution(text, "beyond_oldest_age", Severity.ASSUMPTION)]


def _chart(fit: LifeFit, units: pd.DataFrame, ahead: str) -> Chart:
    by_age = units.drop_duplicates("age").sort_values("age")
    by_age = by_age.iloc[:: -1 - len(by_age) // MOST_STEPS]
    plot = Plot(f"Present {age_title(fit.lives).lower()}", "Chance of failing (%)", {SERIES: BLUE})
    chance, lower, upper = (100 * by_age[name] for name in ("chance", "chance_lower", "chance_upper"))
    band = (lower, upper)
    plot.line(SERIES, by_age["age"], chance, *band)
    plot.dots(SERIES, by_age["age"], chance)
    return plot.chart(f"The chance of failing in {ahead}", "Dots are running units. The band is a 95% interval.")


def _table(fit: LifeFit, units: pd.DataFrame) -> Table:
    frame = pd.DataFrame(
        {
            "Unit": units["unit"],
            "Age": units["age"],
            "Count": units["count"],
            "Chance of failing (%)": 100 * units["chance"],
            "B10 left": units["b10_left"],
            "Median life left": units["median_left"],
            "Lower": units["median_left_lower"],
            "Upper": units["median_left_upper"],
        }
    )
    if (frame["Count"] == 1).all():
        frame = frame.drop(columns="Count")
    caption = f"Ages are in {fit.lives.time_unit}. The bounds are those of the median life left."
    return Table(title="The running units, the likeliest to fail first", frame=frame, caption=caption)
