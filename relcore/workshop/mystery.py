"""A plant with a hidden truth, to analyse on the real pages."""

import numpy as np

from relcore.core.words import about, number, percent
from relcore.examples import FLOWMETER_WATCH
from relcore.examples.simulated import flowmeter_log
from relcore.ingest.files.sources import File
from relcore.nhpp.forms import PowerLaw
from relcore.nhpp.model import FailureModel
from relcore.policy.costs import Costs
from relcore.policy.outcomes import cost_rate
from relcore.policy.replacement import ReplacementPlan, optimal_replacement
from relcore.sections.charts.plot import Plot
from relcore.sections.section import Chart, Figure, Section
from relcore.study.study import Study
from relcore.workshop.lesson import TRUTH, colours
from relcore.workshop.runs import SOURCE

PUMPS = 60
COSTS = Costs(preventive=1000, corrective=8000, repair=300)
TITLE = "The mystery plant"
BRIEF = (
    f"A plant has {PUMPS} pump positions. Its records begin on {FLOWMETER_WATCH['records_start']}, though many pumps "
    f"are older, and are complete up to {FLOWMETER_WATCH['freeze']}. A seal is repaired for {COSTS.repair}. A cracked "
    f"casing means a new pump, at {COSTS.corrective} in all. A planned replacement costs {COSTS.preventive}. "
    "At what age should a pump be replaced?"
)
OLDEST_DRAWN = 100  # Years. A wild answer must not squeeze the part of the curve that matters.


def truth(seed: int) -> FailureModel:
    return FailureModel(_true_modes(seed), ["casing"], time_unit="years")


def _true_modes(seed: int) -> dict[str, PowerLaw]:
    """The casing always wears clearly, so that there is a best age to find."""
    rng = np.random.default_rng([seed, 1])

    def between(lowest: float, highest: float) -> float:
        return float(np.round(rng.uniform(lowest, highest), 1))

    return {
        "seal": PowerLaw(shape=between(1, 1.6), scale=between(4, 8)),
        "casing": PowerLaw(shape=between(1.8, 3.5), scale=between(9, 22)),
    }


def raw_log(seed: int) -> Study:
    """With no reading choice made: those are part of the task."""
    log = flowmeter_log(seed, PUMPS, truth(seed)).drop(columns=["Fluid", "Duty"])
    log["Location"] = log["Location"].str.replace("F", "P")  # The tags of flowmeters become those of pumps.
    text = log.to_csv(index=False, date_format="%Y-%m-%d")
    return Study(files=(File(f"simulated_mystery_plant_{seed}.csv", text.encode()),))


def judged(seed: int, age: float) -> Section:
    """What replacing at `age` would truly cost, with the truth revealed."""
    model = truth(seed)
    best = optimal_replacement(model, COSTS)
    own_rate = cost_rate(model, COSTS, age)
    rates = {"Your age": own_rate, "The best age": best.cost_rate, "Running to failure": best.run_to_failure_rate}
    return Section(
        question=TITLE,
        verdict=(
            f"Replacing at {age:g} years costs {percent(own_rate / best.cost_rate - 1)} more than at the best age, "
            f"{about(best.age)} years."
        ),
        details=[
            f"The truth for the {mode}: shape {form.shape:g}, scale {form.scale:g} years."
            for mode, form in _true_modes(seed).items()
        ],
        figures=[_plant_cost(label, rate) for label, rate in rates.items()],
        charts=[_cost_curve(model, best, age)],
        source=SOURCE,
    )


def _plant_cost(label: str, rate: float) -> Figure:
    cost = PUMPS * rate
    return Figure(label=label, text=number(cost), note=f"a year, for {PUMPS} pumps", value=cost, expression="")


def _cost_curve(model: FailureModel, best: ReplacementPlan, age: float) -> Chart:
    just_past_answer = min(1.1 * age, OLDEST_DRAWN)
    oldest = max(4 * best.age, just_past_answer)
    ages = np.geomspace(best.age / 6, oldest, 80)
    plot = Plot(
        "Age of planned replacement (years)",
        "True cost of a pump per year",
        colours("Yours"),
        top=1.6 * best.run_to_failure_rate,
    )
    plot.line(TRUTH, ages, cost_rate(model, COSTS, ages))
    plot.level(TRUTH, best.run_to_failure_rate, "run to failure")
    plot.mark(TRUTH, x=best.age, y=best.cost_rate, text="best")
    plot.mark("Yours", x=min(age, oldest), y=cost_rate(model, COSTS, age), text="")
    return plot.chart("What each age would truly have cost")
