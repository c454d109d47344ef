"""The failure rate when failures are few, by three methods."""

import numpy as np
import pandas as pd

from relcore.analysis.rate_advice import AGREEMENT, RateAdvice
from relcore.core.words import count, number, percent, span
from relcore.rates.estimate import mttf_at, unpooled_rates
from relcore.records.fleet import ALL, Fleet
from relcore.records.units import DAYS_IN, one
from relcore.sections.charts.base import BLUE, GREY, level_colours
from relcore.sections.charts.rows import forest
from relcore.sections.section import Chart, Figure, Section, Table, analysis
from relcore.study.rate_fit import RateFit
from relcore.study.study import Study
from relcore.trend.curves import thinned

QUESTION = "What is the failure rate when failures are few?"
NAMES = {"HBM": "Hierarchical Bayes (HBM)", "MLE": "Maximum likelihood (MLE)", "LSE": "Least squares (LSE)"}
COLOURS = level_colours(NAMES)
PRIORS = {"default": "the default", "paper": "that of Leoni and others", "handbook": "your handbook's"}
MOST_ROWS_DRAWN = 30  # More labels than this cannot be read on one chart.
MOST_SOURCES_LISTED = 5000  # A longer table slows the page and the report.
LEAST_ERROR_CLAIMED = 1e-6  # The bound on the quadrature's error is itself no surer than this.
ROUNDING_ERROR = 1e-9  # A prior that shifts the rate by less has not moved it.


@analysis
def rates(study: Study) -> Section:
    fitted = RateFit(study)
    advice = fitted.advice
    per = f"per {one(fitted.unit)}"
    verdict = _verdict(fitted, per)
    if fitted.component != ALL:
        verdict = f"{fitted.component}: {verdict}"
    charts = [_estimates_chart(fitted, per)]
    if len(fitted.hbm.sources) > 1:
        charts.append(_sources_chart(fitted, per))
    return Section(
        question=QUESTION,
        verdict=verdict,
        details=[_basis(fitted, per), *_about_hbm(advice), *_about_lse(fitted), _about_priors(advice)],
        figures=_figures(fitted, per),
        charts=charts,
        cautions=advice.cautions,
        tables=[_methods_table(fitted, per), _priors_table(fitted, per), _sources_table(fitted, per)],
        method=[
            "HBM gives each source its own rate, drawn from one gamma population, and reports their average. MLE "
            "divides all failures by all exposure, with the exact Poisson interval. LSE fits a line to the times "
            "between failures on a probability plot. After Leoni and others (2021).",
            "The posterior is found by quadrature, with a relative error under "
            f"{max(fitted.hbm.accuracy, LEAST_ERROR_CLAIMED):.0e}. The default prior is free of units: the sources' "
            "coefficient of variation is Exponential(1), and the mean rate is lognormal, wide, and centred on the "
            "pooled rate.",
        ],
        formulas=[r"x_i \sim \text{Poisson}(\lambda_i t_i) \qquad \lambda_i \sim \text{Gamma}(\alpha, \beta)"],
        code=fitted.python_calling("advice", "advise_rate"),
    )


def _verdict(fitted: RateFit, per: str) -> str:
    advice = fitted.advice
    best = advice.best
    if not best.rate:
        least = _duration(mttf_at(best.upper), fitted.unit)
        return f"Nothing failed. The rate is at most {number(best.upper, 2)} {per}: one in {least} or more."

    rate = f"{number(best.rate, 2)} failures {per}"
    if advice.trend:
        verdict = f"The rate changes with age. On average it was {rate}."
    else:
        basis = "for one item" if isinstance(fitted.data, Fleet) else "of exposure"
        verdict = f"Use {rate} {basis}: one in {_duration(best.mttf, fitted.unit)}."
    if advice.sources_apart:
        means = fitted.hbm.sources["mean"]
        verdict += f" That is an average: single sources run from {span(means.min(), means.max())}."
    return verdict


def _duration(time: float, unit: str) -> str:
    """A year or more is given in years too."""
    text = f"{number(time, 2)} {unit}"
    years = time * DAYS_IN.get(unit, 0) / DAYS_IN["years"]
    if unit != "years" and years >= 1:
        text += f" ({number(years, 2)} years)"
    return text


def _basis(fitted: RateFit, per: str) -> str:
    best = fitted.advice.best
    sources = fitted.hbm.sources
    failures = count(int(sources["failures"].sum()), "failure")
    text = f"That is by {fitted.advice.method}, from {failures} at {count(len(sources), 'source')}. "
    if best.rate:
        mttfs = span(mttf_at(best.upper), mttf_at(best.lower))
        text += f"Its 95% interval is {span(best.lower, best.upper)} {per}, or an MTTF of {mttfs} {fitted.unit}."
    return text


def _about_hbm(advice: RateAdvice) -> list[str]:
    if "HBM" not in advice.gaps:
        return []
    gap = advice.gaps["HBM"]
    if advice.gap_cause == "none":
        return [f"HBM and MLE agree to within {AGREEMENT:.0%}."]
    if advice.gap_cause == "prior":
        return [f"HBM is {_above_or_below(gap)} MLE, because it blends the prior with the failures seen."]
    return [
        f"HBM is {_above_or_below(gap)} MLE. It counts each source alike, where MLE counts each by its exposure, and "
        f"the sources watched for less time failed {'more' if gap > 0 else 'less'} often."
    ]


def _about_lse(fitted: RateFit) -> list[str]:
    gaps = fitted.advice.gaps
    if "LSE" in gaps:
        return [f"LSE is {_above_or_below(gaps['LSE'])} MLE: its line leans on the few longest times."]
    if not isinstance(fitted.data, Fleet):
        return ["LSE needs the times between failures, and this file has only counts."]
    return []


def _above_or_below(gap: float) -> str:
    return f"{percent(abs(gap))} {'above' if gap > 0 else 'below'}"


def _about_priors(advice: RateAdvice) -> str:
    moves = []
    if not np.isnan(advice.prior_shift):
        moves.append(f"a prior centred ten times higher or lower by {percent(advice.prior_shift)} at most")
    for prior in ("default", "paper"):
        shift = advice.priors["shift"].get(prior, 0)
        if shift > ROUNDING_ERROR:
            moves.append(f"{PRIORS[prior]} by {percent(shift)}")
    return f"How far another prior moves the HBM rate: {'; '.join(moves)}."


def _figures(fitted: RateFit, per: str) -> list[Figure]:
    figures = [
        Figure(
            label=NAMES[method],
            text=number(own.rate),
            note=f"{per}; 95%: {span(own.lower, own.upper)}",
            value=own.rate,
            expression=f"advice.estimates[{method!r}].rate",
        )
        for method, own in fitted.rates.items()
    ]
    new = fitted.hbm.new_source
    new_source = Figure(
        label="A source not seen yet",
        text=number(new["median"]),
        note=f"{per}, median; 95%: {span(new['lower'], new['upper'])}",
        value=new["median"],
        expression="advice.estimates['HBM'].new_source['median']",
    )
    return [*figures, new_source]


def _methods_table(fitted: RateFit, per: str) -> Table:
    rows = [(NAMES[method], own.rate, own.lower, own.upper, own.mttf) for method, own in fitted.rates.items()]
    frame = pd.DataFrame(rows, columns=["Method", "Rate", "Lower", "Upper", f"MTTF ({fitted.unit})"])
    return Table(title="The three methods", frame=frame, caption=f"Rates are {per}.")


def _priors_table(fitted: RateFit, per: str) -> Table:
    chosen = PRIORS[fitted.settings.prior]
    names = PRIORS | {
        "given": chosen,
        "higher": f"{chosen}, centred ten times higher",
        "lower": f"{chosen}, centred ten times lower",
    }
    frame = fitted.advice.priors[["rate", "lower", "upper"]].rename(index=names).reset_index()
    return Table(
        title="How much the answer leans on the prior",
        frame=frame.rename(columns=str.capitalize),
        caption=f"HBM rates {per}.",
        folded=True,
    )


def _sources_table(fitted: RateFit, per: str) -> Table:
    frame = fitted.hbm.sources.reset_index().rename(columns=str.capitalize).head(MOST_SOURCES_LISTED)
    return Table(title="Each source", frame=frame, caption=f"Posterior rates {per}.", folded=True)


def _estimates_chart(fitted: RateFit, per: str) -> Chart:
    new = fitted.hbm.new_source
    rows = [(method, method, own.rate, own.lower, own.upper) for method, own in fitted.rates.items()]
    rows.append(("New source", "New source", new["median"], new["lower"], new["upper"]))
    truth = fitted.true_rates.get(fitted.component)
    caption = "Bars are 95% intervals."
    if truth:
        caption += " The dashed line is the true rate."
    return forest(
        title="The estimates",
        rows=pd.DataFrame(rows, columns=["label", "series", "x", "lower", "upper"]),
        x_title=f"Failures {per}",
        colours={method: COLOURS[method] for method in fitted.rates} | {"New source": GREY},
        line=truth,
        caption=caption,
    )


def _sources_chart(fitted: RateFit, per: str) -> Chart:
    ranked = fitted.hbm.sources.sort_values("mean", ascending=False, kind="stable")
    drawn = ranked.iloc[thinned(np.arange(len(ranked)), MOST_ROWS_DRAWN)]
    drawn = drawn.assign(label=drawn.index.astype("str"))
    own = unpooled_rates(drawn)
    pooled = drawn.assign(series="Pooled (HBM)", x=drawn["mean"])
    alone = drawn.assign(series="Alone", x=own["rate"], lower=own["lower"], upper=own["upper"])
    caption = "Pooling pulls each source towards the average (dashed). A bar with no dot had no failure."
    if len(drawn) < len(ranked):
        caption += f" {len(drawn)} of {len(ranked):,} sources are drawn."
    return forest(
        title="Each source's rate",
        rows=pd.concat([pooled, alone]),
        x_title=f"Failures {per}",
        colours={"Pooled (HBM)": BLUE, "Alone": GREY},
        line=fitted.hbm.rate,
        caption=caption,
    )
