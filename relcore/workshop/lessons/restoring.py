"""What a repair restores, and how a good repair hides wear."""

import numpy as np

from relcore.core.arrays import Array
from relcore.core.words import about, between, percent
from relcore.nhpp.fit import fit_nhpp
from relcore.records.fleet import ALL, Fleet
from relcore.sections.charts.plot import Plot
from relcore.sections.section import Chart
from relcore.virtual_age.fit import fit_virtual_age
from relcore.virtual_age.mode import VirtualAge
from relcore.workshop.histories import YEARS, fleet_of, true_history
from relcore.workshop.lesson import CURVE_POINTS, TRUTH, Control, Finding, Lesson, Values, colours, shape_found

SHAPE = 3
SCALE = 2
REPAIR = "kijima2"  # A repair takes its share of the whole age, so the failure rate settles unless that share is 0.
POINTS_IN_GAP = 12

AS_OLD = "The usual curve"
ESTIMATED = "Virtual age"


def truth(values: Values) -> VirtualAge:
    return VirtualAge(SHAPE, SCALE, values["restores"] / 100, repair=REPAIR)


def simulate(values: Values, rng: np.random.Generator) -> Fleet:
    installed = np.zeros(int(values["pumps"]))
    return fleet_of(true_history(truth(values), installed, rng), installed)


def estimate(fleet: Fleet, values: Values, rng: np.random.Generator) -> list[Finding]:
    """The second has no interval, since that takes ten times as long as the fit. `conclude` gives it."""
    return [
        shape_found(AS_OLD, fit_nhpp(fleet), truth=SHAPE, rng=rng),
        Finding(ESTIMATED, fit_virtual_age(fleet, REPAIR).estimates[ALL, "shape"], truth=SHAPE),
    ]


def sawtooth(wear: VirtualAge, failures: Array) -> tuple[Array, Array]:
    """Ages from new, and the failure rate at each, of a unit that was repaired at the ages `failures`."""
    ages = []
    virtual_ages = []
    left = 0.0
    for start, end in zip([0, *failures], [*failures, YEARS], strict=True):
        # A gap stops just short of its failure, so that the rate before the repair and after it are drawn in order.
        since = np.linspace(0, (end - start) * (1 - 1e-6), POINTS_IN_GAP)
        ages.append(start + since)
        virtual_ages.append(left + since)
        left = (1 - wear.repair_restores) * (left + end - start)
    rates = wear.shape / wear.scale * (np.concatenate(virtual_ages) / wear.scale) ** (wear.shape - 1)
    return np.concatenate(ages), rates


def picture(fleet: Fleet, values: Values) -> Chart:
    failures = fleet.events.loc[fleet.events["unit"] == 0, "age"].to_numpy()
    ages = np.linspace(YEARS / CURVE_POINTS, YEARS, CURVE_POINTS)
    plot = Plot("Age of the pump (years)", "Failures per year", colours(AS_OLD, ESTIMATED))
    plot.line(TRUTH, *sawtooth(truth(values), failures))
    plot.line(AS_OLD, ages, fit_nhpp(fleet).model.intensity(ages))
    plot.line(ESTIMATED, *sawtooth(fit_virtual_age(fleet, REPAIR).model.modes[ALL], failures))
    return plot.chart("One pump's risk of a leak", "Each drop is a repair, and shows what it restored.")


def conclude(fleet: Fleet, values: Values, findings: list[Finding]) -> str:
    as_old, estimated = findings
    fit = fit_virtual_age(fleet, REPAIR)
    intervals = fit.intervals().loc[ALL]
    lower, upper = intervals.loc["repair_restores"]
    share = f"{percent(fit.estimates[ALL, 'repair_restores'])} ({percent(lower)} to {percent(upper)})"
    lowest_shape, highest_shape = intervals.loc["shape"]
    is_hidden = as_old.upper < lowest_shape
    outcome = "the repairs hid wear from the usual curve" if is_hidden else "the two do not clearly differ"
    return (
        f"These records say that a repair restores {share}, where the truth is {values['restores']:g}%. Allowing for "
        f"that takes the shape from {about(as_old.value)} to {about(estimated.value)} "
        f"({between(lowest_shape, highest_shape)}), so {outcome}."
    )


LESSON = Lesson(
    title="What a repair restores",
    question=(
        "A pump's seal wears with shape 3, and each repair takes away 90% of its age. The usual curve (NHPP) takes a "
        "repair to leave it as bad as old. What shape does that curve show?"
    ),
    guesses=("About 1.3: only mild wear", "About 3: the true wear", "About 5: sharper wear"),
    right=0,
    point=(
        "Good repairs keep a pump's failure rate level, however sharply its seal wears. The wear shows only in the "
        "time since the last repair, so a level trend does not prove that planned work is useless."
    ),
    controls={
        "restores": Control("A repair restores (%)", lowest=0, highest=100, step=10, default=90),
        "pumps": Control("Pumps", lowest=5, highest=40, step=5, default=20),
    },
    quantity="Shape",
    simulate=simulate,
    estimate=estimate,
    picture=picture,
    conclude=conclude,
    repeats=50,
    page="nhpp_fit",
    tab="What does a repair restore?",
)
