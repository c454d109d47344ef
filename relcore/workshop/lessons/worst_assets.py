"""Why last year's worst assets improve by themselves: regression to the mean."""

import numpy as np
import pandas as pd
from scipy.special import gammaincinv

from relcore.core.arrays import Array
from relcore.core.words import about, percent
from relcore.nhpp.fit import fit_nhpp
from relcore.nhpp.frailty import bad_actors
from relcore.records.fleet import Fleet
from relcore.sections.charts.plot import Plot
from relcore.sections.section import Chart
from relcore.workshop.lesson import TRUTH, Control, Finding, Lesson, Values, colours

PUMPS = 100
WORST = 10
YEARS = 7
PICKED = 3  # The worst are picked on this year, counted from 0, which leaves as many years before it as after.
HALF_BAR = 0.4  # Years.

TEN_WORST = "The ten worst"
ALL_PUMPS = "All pumps"


def true_rates(values: Values) -> Array:
    """Evenly spread over a gamma distribution, and shuffled, so that a pump's number says nothing of its rate."""
    if not values["scatter"]:
        return np.full(PUMPS, float(values["failures"]))
    rising = gammaincinv((values["scatter"] / 100) ** -2, (np.arange(PUMPS) + 0.5) / PUMPS)
    return np.random.default_rng(0).permutation(rising) / rising.mean() * values["failures"]


def simulate(values: Values, rng: np.random.Generator) -> Fleet:
    rates = true_rates(values)
    units = np.repeat(np.arange(PUMPS), rng.poisson(rates * YEARS))
    windows = pd.DataFrame({"unit": range(PUMPS), "entry": 0.0, "exit": float(YEARS)})
    return Fleet(windows, pd.DataFrame({"unit": units, "age": rng.uniform(0, YEARS, len(units))}), time_unit="years")


def yearly_counts(fleet: Fleet) -> Array:
    """A row for each pump, and a column for each year."""
    events = fleet.events
    counts, *_ = np.histogram2d(events["unit"], events["age"], [np.arange(PUMPS + 1), np.arange(YEARS + 1)])
    return counts


def worst_of(counts: Array) -> Array:
    return np.argsort(-counts[:, PICKED], kind="stable")[:WORST]


def discounted_rates(fleet: Fleet) -> pd.Series:
    """Each pump's rate with its luck taken out, from nothing but the year on which the worst are picked."""
    that_year = fleet.events[fleet.events["age"].between(PICKED, PICKED + 1, inclusive="right")]
    records = fleet.with_tables(fleet.windows.assign(entry=PICKED, exit=PICKED + 1), that_year)
    ranking = bad_actors(fit_nhpp(records, "constant", frailty="unit")).set_index("unit")
    return ranking["frailty"] * ranking["expected"]


def estimate(fleet: Fleet, values: Values, rng: np.random.Generator) -> list[Finding]:
    counts = yearly_counts(fleet)
    worst = worst_of(counts)
    rates = {
        "Last year's count": counts[worst, PICKED].mean(),
        "Last year, less luck": discounted_rates(fleet).loc[worst].mean(),
        "This year's count": counts[worst, PICKED + 1].mean(),
    }
    return [Finding(name, rate, truth=true_rates(values)[worst].mean()) for name, rate in rates.items()]


def picture(fleet: Fleet, values: Values) -> Chart:
    counts = yearly_counts(fleet)
    worst = worst_of(counts)
    course = counts[worst].mean(axis=0)
    years = np.arange(YEARS) - PICKED
    plot = Plot(
        "Years since the one on which they were picked",
        "Failures of one pump in the year",
        colours(ALL_PUMPS, TEN_WORST),
        top=1.15 * course.max(),
    )
    plot.bars(TEN_WORST, years - HALF_BAR, years + HALF_BAR, course)
    edges = [years[0] - HALF_BAR, years[-1] + HALF_BAR]
    plot.line(TRUTH, edges, true_rates(values)[worst].mean())
    plot.line(ALL_PUMPS, edges, counts.mean())
    plot.mark(TEN_WORST, x=0, y=course[PICKED], text="last year")
    return plot.chart("The same ten pumps, with nothing done to them", "Their true rate, in grey, never changes.")


def conclude(fleet: Fleet, values: Values, findings: list[Finding]) -> str:
    last_year, discounted, this_year = (finding.value for finding in findings)
    change = this_year / last_year - 1
    return (
        f"With nothing done to them, the ten worst went from {about(last_year)} failures each to {about(this_year)}, a "
        f"{'fall' if change < 0 else 'rise'} of {percent(abs(change))}. Last year's records alone pointed to "
        f"{about(discounted)}, so that is the figure that a cure would have had to beat."
    )


LESSON = Lesson(
    title="Last year's worst",
    question=(
        "A hundred pumps fail about three times a year, some truly more often than others. Nothing is done to last "
        "year's ten worst. What happens to their failures this year?"
    ),
    guesses=("They stay about the same", "They fall by about a tenth", "They fall by about 40%"),
    right=2,
    point=(
        "A pump tops the list by being bad and by being unlucky, and the luck does not come back. So any project on "
        "the worst assets seems to work. Judge it against their rate less luck, or against like assets left alone."
    ),
    controls={
        "scatter": Control("True scatter between pumps (%)", lowest=0, highest=100, step=10, default=30),
        "failures": Control("Failures of a pump in a year", lowest=1, highest=12, step=1, default=3),
    },
    quantity="Failures of one of the ten worst in a year",
    simulate=simulate,
    estimate=estimate,
    picture=picture,
    conclude=conclude,
    repeats=50,
    page="covariate_fit",
    tab="Bad actors",
)
