"""A plant with a hidden truth, to analyse on the real pages."""

import numpy as np

from relcore.core.words import number, percent
from relcore.examples import FLOWMETER_WATCH
from relcore.examples.simulated import flowmeter_log
from relcore.ingest.files.sources import File
from relcore.nhpp.forms import PowerLaw
from relcore.nhpp.model import FailureModel
from relcore.policy.costs import Costs
from relcore.policy.outcomes import cost_rate
from relcore.policy.replacement import optimal_replacement
from relcore.sections.charts.plot import Plot
from relcore.sections.section import Figure, Section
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


def truth(seed: int) -> FailureModel:
    seal, casing = np.random.default_rng([seed, 1]).uniform([(1, 4), (1.8, 9)], [(1.6, 8), (3.5, 22)]).round(1).tolist()
    return FailureModel({"seal": PowerLaw(*seal), "casing": PowerLaw(*casing)}, ["casing"], time_unit="years")


def raw_log(seed: int) -> Study:
    """With no reading choice made: those are part of the task."""
    log = flowmeter_log(seed, PUMPS, truth(seed)).drop(columns=["Fluid", "Duty"])
    log["Location"] = log["Location"].str.replace("F", "P")
    return Study(
        (File(f"simulated_mystery_plant_{seed}.csv", log.to_csv(index=False, date_format="%Y-%m-%d").encode()),)
    )


def judged(seed: int, age: float) -> Section:
    model = truth(seed)
    best, own = optimal_replacement(model, COSTS), cost_rate(model, COSTS, age)
    rates = {"Your age": own, "The best age": best.cost_rate, "Running to failure": best.run_to_failure_rate}
    ages = np.geomspace(best.age / 6, max(4 * best.age, min(1.1 * age, 100)), 80)
    plot = Plot(
        "Age of planned replacement (years)",
        "True cost of a pump per year",
        colours("Yours"),
        top=1.6 * best.run_to_failure_rate,
    )
    plot.line(TRUTH, ages, cost_rate(model, COSTS, ages))
    plot.level(TRUTH, best.run_to_failure_rate, "run to failure")
    plot.mark(TRUTH, best.age, best.cost_rate, "best")
    plot.mark("Yours", min(age, ages[-1]), own, "")
    forms = {mode: form for mode, form in model.modes.items() if isinstance(form, PowerLaw)}
    return Section(
        TITLE,
        f"Replacing at {age:g} years costs {percent(own / best.cost_rate - 1)} more than at the best age, "
        f"{number(best.age, 2)} years.",
        [
            f"The truth for the {mode}: shape {form.shape:g}, scale {form.scale:g} years."
            for mode, form in forms.items()
        ],
        [
            Figure(label, number(PUMPS * rate), f"a year, for {PUMPS} pumps", PUMPS * rate, "")
            for label, rate in rates.items()
        ],
        [plot.chart("What each age would truly have cost")],
        source=SOURCE,
    )
