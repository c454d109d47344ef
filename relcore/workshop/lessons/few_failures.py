"""Three failures in ten years: HBM, MLE and LSE."""

from typing import cast

import numpy as np
import pandas as pd
from scipy.special import gammaincinv

from relcore.nhpp.forms import ConstantRate
from relcore.nhpp.model import FailureModel
from relcore.rates.compare import Part, three_rates
from relcore.rates.estimate import unpooled_rates
from relcore.rates.hierarchical import HierarchicalRate, hierarchical_rate
from relcore.records.fleet import Fleet
from relcore.sections.charts.rows import forest
from relcore.sections.section import Chart
from relcore.workshop.lesson import TRUTH, Control, Finding, Lesson, Values, colours

YEARS = 10
LEAST_VARIATION = 1e-3  # A gamma distribution cannot have none at all.


def true_rates(values: Values) -> pd.Series:
    """Evenly spread over a gamma distribution. The first site is the middle one."""
    sites = int(values["sites"])
    variation = max(values["scatter"] / 100, LEAST_VARIATION)
    rising = gammaincinv(variation**-2, (np.arange(sites) + 0.5) / sites)
    relative = np.roll(rising, -(sites // 2))
    names = [f"Site {n + 1:02}" for n in range(sites)]
    return pd.Series(relative / relative.sum() * values["failures"] / YEARS, index=names)


def simulate(values: Values, rng: np.random.Generator) -> Fleet:
    """Each site gets its rate through a covariate, which is then dropped so that the records do not give it away."""
    model = FailureModel({"all": ConstantRate(1, effects={"log rate": 1})}, time_unit="years")
    fleet = model.simulate(np.log(true_rates(values)).to_frame("log rate"), YEARS, rng=rng)
    return Fleet(fleet.windows.drop(columns="log rate"), fleet.events, time_unit="years")


def estimate(fleet: Fleet, values: Values, rng: np.random.Generator) -> list[Finding]:
    truth = true_rates(values)
    rates = three_rates(Part(fleet, component=None), by="asset", prior=None)
    findings = [
        Finding(f"Average, by {method}", own.rate, truth=truth.mean(), lower=own.lower, upper=own.upper)
        for method, own in rates.items()
    ]

    sites = cast(HierarchicalRate, rates["HBM"]).sources
    first_site = {
        "One site, by HBM": sites.iloc[0].rename({"mean": "rate"}),
        "One site, alone": unpooled_rates(sites).iloc[0],
    }
    for method, site in first_site.items():
        findings.append(Finding(method, site["rate"], truth=truth.iloc[0], lower=site["lower"], upper=site["upper"]))
    return findings


def picture(fleet: Fleet, values: Values) -> Chart:
    truth = true_rates(values)
    sites = hierarchical_rate(fleet).sources
    alone = unpooled_rates(sites)
    rows = [
        sites.assign(series=TRUTH, x=truth, lower=truth, upper=truth),
        sites.assign(series="HBM", x=sites["mean"]),
        sites.assign(series="Alone", x=alone["rate"], lower=alone["lower"], upper=alone["upper"]),
    ]
    return forest(
        title="Each site's rate",
        rows=pd.concat(rows).reset_index(names="label"),
        x_title="Failures per year",
        colours=colours("HBM", "Alone"),
        line=None,
        caption="A bar with no dot had no failure.",
    )


LESSON = Lesson(
    title="Three failures in ten years",
    question="Five sites have about three failures between them in ten years. For one site's rate, which comes closer?",
    guesses=(
        "Its own failures over its own years",
        "HBM, which borrows from the other sites",
        "They are about the same",
    ),
    right=1,
    point=(
        "For the average no method can make three failures say much: all three leave a wide interval. For one site "
        "pooling wins clearly, because the site alone mostly says that it never fails."
    ),
    controls={
        "failures": Control("Failures expected, in all", lowest=2, highest=60, step=1, default=3),
        "sites": Control("Sites", lowest=3, highest=12, step=1, default=5),
        "scatter": Control("Scatter between sites (%)", lowest=0, highest=150, step=10, default=50),
    },
    quantity="Failures per year",
    simulate=simulate,
    estimate=estimate,
    picture=picture,
    page="rate_comparison",
)
