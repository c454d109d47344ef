"""Three failures in ten years: HBM, MLE and LSE."""

from typing import cast

import numpy as np
import pandas as pd
from scipy.special import gammaincinv

from relcore.nhpp.forms import ConstantRate
from relcore.nhpp.model import FailureModel
from relcore.rates.compare import three_rates
from relcore.rates.estimate import poisson_limits
from relcore.rates.hierarchical import HierarchicalRate, hierarchical_rate
from relcore.records.fleet import Fleet
from relcore.sections.charts.rows import forest
from relcore.sections.section import Chart
from relcore.workshop.lesson import TRUTH, Control, Finding, Lesson, Values, colours

YEARS = 10
POOLED, ALONE = "One site, by HBM", "One site, alone"


def true_rates(values: Values) -> pd.Series:
    """Evenly spread over a gamma distribution. The first site is the middle one."""
    sites, shape = int(values["sites"]), max(values["scatter"] / 100, 1e-3) ** -2
    rates = np.roll(gammaincinv(shape, (np.arange(sites) + 0.5) / sites), -(sites // 2))
    return pd.Series(rates / rates.sum() * values["failures"] / YEARS, [f"Site {n + 1:02}" for n in range(sites)])


def simulate(values: Values, rng: np.random.Generator) -> Fleet:
    model = FailureModel({"all": ConstantRate(1, effects={"log rate": 1})}, time_unit="years")
    fleet = model.simulate(np.log(true_rates(values)).to_frame("log rate"), YEARS, rng=rng)
    return Fleet(fleet.windows.drop(columns="log rate"), fleet.events, time_unit="years")


def estimate(fleet: Fleet, values: Values, rng: np.random.Generator) -> list[Finding]:
    truth, rates = true_rates(values), three_rates((fleet, None), "asset", None)
    findings = [
        Finding(f"Average, by {name}", own.rate, truth.mean(), own.lower, own.upper) for name, own in rates.items()
    ]
    site = cast(HierarchicalRate, rates["HBM"]).sources.iloc[0]
    return [
        *findings,
        Finding(POOLED, site["mean"], truth.iloc[0], site["lower"], site["upper"]),
        Finding(ALONE, site["failures"] / YEARS, truth.iloc[0], *poisson_limits(site["failures"], 0.95) / YEARS),
    ]


def picture(fleet: Fleet, values: Values) -> Chart:
    sites, truth = hierarchical_rate(fleet).sources, true_rates(values)
    lower, upper = poisson_limits(sites["failures"].to_numpy(), 0.95) / YEARS
    rows = [
        sites.assign(series=TRUTH, x=truth, lower=truth, upper=truth),
        sites.assign(series="HBM", x=sites["mean"]),
        sites.assign(series="Alone", x=sites["failures"] / YEARS, lower=lower, upper=upper),
    ]
    table, caption = pd.concat(rows).reset_index(names="label"), "A bar with no dot had no failure."
    return forest("Each site's rate", table, "Failures per year", colours("HBM", "Alone"), line=None, caption=caption)


LESSON = Lesson(
    "Three failures in ten years",
    "Five sites have about three failures between them in ten years. For one site's rate, which comes closer?",
    ("Its own failures over its own years", "HBM, which borrows from the other sites", "They are about the same"),
    1,
    "For the average no method can make three failures say much: all three leave a wide interval. For one site "
    "pooling wins clearly, because the site alone mostly says that it never fails.",
    {
        "failures": Control("Failures expected, in all", 2, 60, 1, 3),
        "sites": Control("Sites", 3, 12, 1, 5),
        "scatter": Control("Scatter between sites (%)", 0, 150, 10, 50),
    },
    "Failures per year",
    simulate,
    estimate,
    picture,
    "rate_comparison",
)
