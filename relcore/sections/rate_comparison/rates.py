"""The failure rate when failures are few, by three methods."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from relcore.core.errors import RelcoreError
from relcore.core.thresholds import SIGNIFICANCE
from relcore.core.words import count, number, p_value, percent, span
from relcore.rates.estimate import RateEstimate, poisson_limits
from relcore.rates.hierarchical import hierarchical_rate
from relcore.rates.priors import HandbookPrior, Prior, default_prior
from relcore.records.fleet import ALL, Fleet
from relcore.records.units import DAYS_IN, one
from relcore.sections.charts.base import BLUE, GREY, level_colours
from relcore.sections.charts.rows import forest
from relcore.sections.section import Chart, Figure, Section, Table, analysis
from relcore.study.rate_fit import RateFit, paper_prior
from relcore.study.study import Study
from relcore.trend.significance import laplace_test

QUESTION = "What is the failure rate when failures are few?"
NAMES = {"HBM": "Hierarchical Bayes (HBM)", "MLE": "Maximum likelihood (MLE)", "LSE": "Least squares (LSE)"}
COLOURS = level_colours(NAMES)
PRIORS = {"default": "the default", "paper": "that of Leoni and others", "handbook": "your handbook's"}
CALLS = {"HBM": "hbm", "MLE": "rc.mle_rate(part, **which)", "LSE": "rc.lse_rate(part, **which)"}
MOST_SOURCES_DRAWN = 30
FEW_A_SOURCE = 5  # See the calibration in docs/validation.md.
SPARSE = (
    f"With under {FEW_A_SOURCE} failures a source, it is unsure how far sources differ. The interval for a single or a "
    "new source can then be a little too narrow."
)
LEANS = "The rate leans heavily on the prior. Read the interval, and give a handbook's rate if you have one."
NOT_CONSTANT = "All three methods assume a constant rate, and here failures"


@analysis
def rates(study: Study) -> Section:
    fitted = RateFit(study)
    found, hbm, per = fitted.rates, fitted.hbm, f"per {one(fitted.unit)}"
    sources = hbm.sources
    failures, priors = int(sources["failures"].sum()), study.remember(("priors", *fitted.key), lambda: _priors(fitted))
    method = "HBM" if fitted.prior or (failures and len(sources) > 1) else "MLE"
    best, whose = found[method], "" if fitted.component == ALL else f"{fitted.component}: "
    each = " for one item" if isinstance(fitted.data, Fleet) else " of exposure"
    verdict = f"Use {number(best.rate, 2)} failures {per}{each}: one in {_time(best.mttf, fitted.unit)}."
    if changing := _constancy(fitted):
        verdict = f"The rate changes with age. On average it was {number(best.rate, 2)} failures {per}."
    if not best.rate:
        least = _time(1 / best.upper, fitted.unit)
        verdict = f"Nothing failed. The rate is at most {number(best.upper, 2)} {per}: one in {least} or more."
    elif sources["lower"].max() > sources["upper"].min():
        verdict += f" That is an average: single sources run from {span(sources['mean'].min(), sources['mean'].max())}."
    mttfs = f"{span(1 / best.upper, 1 / best.lower if best.lower else np.inf)} {fitted.unit}"
    new = hbm.new_source
    note = f"median; 95%: {span(new['lower'], new['upper'])}"
    return Section(
        QUESTION,
        whose + verdict,
        [
            f"That is by {method}, from {count(failures, 'failure')} at {count(len(sources), 'source')}. "
            + f"Its 95% interval is {span(best.lower, best.upper)} {per}, or an MTTF of {mttfs}." * bool(best.rate),
            *_differences(fitted),
            _leaning(priors, hbm.rate),
        ],
        [
            *(_figure(name, own, per) for name, own in found.items()),
            Figure(
                "A source not seen yet",
                number(new["median"]),
                f"{per}, {note}",
                new["median"],
                "hbm.new_source['median']",
            ),
        ],
        [_estimates(fitted, per), *[_caterpillar(fitted, per)] * (len(sources) > 1)],
        [
            *changing,
            *hbm.cautions,
            *[LEANS] * (method == "HBM" and _shift(priors, hbm.rate) > 0.5),
            *[SPARSE] * (len(sources) > 1 and 0 < failures < FEW_A_SOURCE * len(sources)),
        ],
        [
            Table("The three methods", _table(found, fitted.unit), f"Rates are {per}."),
            Table("How much the answer leans on the prior", priors, f"HBM rates {per}.", folded=True),
            Table(
                "Each source",
                sources.reset_index().rename(columns=str.capitalize).head(5000),
                f"Posterior rates {per}.",
                folded=True,
            ),
        ],
        [
            "HBM gives each source its own rate, drawn from one gamma population, and reports their average. MLE "
            "divides all failures by all exposure, with the exact Poisson interval. LSE fits a line to the times "
            "between failures on a probability plot. After Leoni and others (2021).",
            f"The posterior is found by quadrature, with a relative error under {max(hbm.accuracy, 1e-6):.0e}. The "
            "default prior is free of units: the sources' coefficient of variation is Exponential(1), and the mean "
            "rate is lognormal, wide, and centred on the pooled rate.",
        ],
        [r"x_i \sim \text{Poisson}(\lambda_i t_i) \qquad \lambda_i \sim \text{Gamma}(\alpha, \beta)"],
        fitted.python,
    )


def _time(time: float, unit: str) -> str:
    years = time * DAYS_IN.get(unit, 0) / DAYS_IN["years"]
    return f"{number(time, 2)} {unit}" + f" ({number(years, 2)} years)" * bool(unit != "years" and years >= 1)


def _figure(method: str, own: RateEstimate, per: str) -> Figure:
    return Figure(
        NAMES[method], number(own.rate), f"{per}; 95%: {span(own.lower, own.upper)}", own.rate, f"{CALLS[method]}.rate"
    )


def _differences(fitted: RateFit) -> list[str]:
    found, sources, words = fitted.rates, fitted.hbm.sources, []
    pooled = found["MLE"].rate
    if pooled:
        gap = found["HBM"].rate / pooled - 1
        unweighted = (sources["failures"] / sources["exposure"]).mean() / pooled - 1
        if abs(gap) < 0.02:
            words.append("HBM and MLE agree to within 2%.")
        elif fitted.settings.prior == "handbook" or not unweighted / gap > 0.5:
            words.append(f"HBM is {_gap(gap)} MLE, because it blends the prior with the failures seen.")
        else:
            words.append(
                f"HBM is {_gap(gap)} MLE. It counts each source alike, where MLE counts each by its exposure, and the "
                f"sources watched for less time failed {'more' if gap > 0 else 'less'} often."
            )
    if "LSE" in found:
        words.append(f"LSE is {_gap(found['LSE'].rate / pooled - 1)} MLE: its line leans on the few longest times.")
    elif not isinstance(fitted.data, Fleet):
        words.append("LSE needs the times between failures, and this file has only counts.")
    return words


def _gap(gap: float) -> str:
    return f"{percent(abs(gap))} {'above' if gap > 0 else 'below'}"


def _constancy(fitted: RateFit) -> list[str]:
    data, mode = fitted.part
    with suppress(RelcoreError):
        if isinstance(data, Fleet) and (test := laplace_test(data, mode=mode)).pvalue < SIGNIFICANCE:
            course = "speed up" if test.statistic > 0 else "slow down"
            return [f"{NOT_CONSTANT} {course} with age (Laplace, {p_value(test.pvalue)}). See “Failures by age”."]
    return []


def _shift(priors: pd.DataFrame, rate: float) -> float:
    """How far a prior centred elsewhere moves the rate; NaN if there is none."""
    return float((priors.set_index("Prior")["Rate"].filter(like="centred") / rate - 1).abs().max())


def _leaning(priors: pd.DataFrame, rate: float) -> str:
    moved = (priors.set_index("Prior")["Rate"] / rate - 1).abs()
    words = [f"{name} by {percent(moved[name])}" for name in PRIORS.values() if moved.get(name, 0) > 1e-9]
    if (shift := _shift(priors, rate)) >= 0:
        words.insert(0, f"a prior centred ten times higher or lower by {percent(shift)} at most")
    return f"How far another prior moves the HBM rate: {'; '.join(words)}."


def _priors(fitted: RateFit) -> pd.DataFrame:
    counts, rows = fitted.hbm._counts, []
    default = default_prior(*counts.table[["failures", "exposure"]].sum())
    own_prior = fitted.hbm.prior
    priors: dict[str, Prior] = {PRIORS["default"]: default, PRIORS["paper"]: paper_prior(fitted.unit)}
    priors[name := PRIORS[fitted.settings.prior]] = own_prior
    if isinstance(own_prior, HandbookPrior):
        for side, factor in {"higher": 10, "lower": 0.1}.items():
            priors[f"{name}, centred ten times {side}"] = replace(own_prior, rate=factor * own_prior.rate)
    for name, prior in priors.items():
        with suppress(RelcoreError):
            own = hierarchical_rate(counts, prior)
            rows.append((name, own.rate, own.lower, own.upper))
    return pd.DataFrame(rows, columns=["Prior", "Rate", "Lower", "Upper"])


def _table(found: dict[str, RateEstimate], unit: str) -> pd.DataFrame:
    rows = [(NAMES[method], own.rate, own.lower, own.upper, own.mttf) for method, own in found.items()]
    return pd.DataFrame(rows, columns=["Method", "Rate", "Lower", "Upper", f"MTTF ({unit})"])


def _estimates(fitted: RateFit, per: str) -> Chart:
    rows = [(method, method, own.rate, own.lower, own.upper) for method, own in fitted.rates.items()]
    new = fitted.hbm.new_source
    rows.append(("New source", "New source", new["median"], new["lower"], new["upper"]))
    table = pd.DataFrame(rows, columns=["label", "series", "x", "lower", "upper"])
    truth = fitted.true_rates.get(fitted.component)
    caption = "Bars are 95% intervals." + " The dashed line is the true rate." * bool(truth)
    colours = {method: COLOURS[method] for method in fitted.rates} | {"New source": GREY}
    return forest("The estimates", table, f"Failures {per}", colours, line=truth, caption=caption)


def _caterpillar(fitted: RateFit, per: str) -> Chart:
    ranked = fitted.hbm.sources.sort_values("mean", ascending=False, kind="stable")
    shown = ranked.iloc[np.unique(np.linspace(0, len(ranked) - 1, MOST_SOURCES_DRAWN).round().astype(int))]
    shown = shown.assign(label=shown.index.astype("str"))
    lower, upper = poisson_limits(shown["failures"].to_numpy(), 0.95) / shown["exposure"].to_numpy()
    alone = shown.assign(series="Alone", x=shown["failures"] / shown["exposure"], lower=lower, upper=upper)
    rows = pd.concat([shown.assign(series="Pooled (HBM)", x=shown["mean"]), alone])
    caption = "Pooling pulls each source towards the average (dashed). A bar with no dot had no failure."
    caption += f" {len(shown)} of {len(ranked):,} sources are drawn." * (len(shown) < len(ranked))
    colours = {"Pooled (HBM)": BLUE, "Alone": GREY}
    return forest("Each source's rate", rows, f"Failures {per}", colours, line=fitted.hbm.rate, caption=caption)
