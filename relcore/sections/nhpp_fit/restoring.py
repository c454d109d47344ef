"""What a repair restores, and what a planned job does."""

from dataclasses import dataclass

import pandas as pd

from relcore.core.errors import RelcoreError
from relcore.core.thresholds import SIGNIFICANCE
from relcore.core.words import count, listing, p_value, percent
from relcore.records.fleet import ALL
from relcore.sections.charts.base import BLUE
from relcore.sections.charts.shares import share_intervals
from relcore.sections.common.estimates import share_note
from relcore.sections.common.fleet_views import MOST_FIGURES, MOST_NAMED, mode_name
from relcore.sections.section import Chart, Figure, Section, Table, analysis
from relcore.study.study import Study
from relcore.study.virtual_age_fit import FittedVirtualAge, has_overhauls, has_repairs

REPAIR_MODELS = {"kijima1": "The wear since the last repair (Kijima I)", "kijima2": "All the wear so far (Kijima II)"}
METHOD = (
    "Each mode fails at the Weibull hazard of a virtual age, which a job turns back by a share. In Kijima's first "
    "model a repair acts on the age gained since the last one, and in his second on the whole virtual age, as a "
    "planned job always does. Intervals are from the profile likelihood, and the tests are likelihood ratios against "
    "0% and 100%."
)
FORMULA = r"v_n = v_{n-1} + (1-\rho)\,x_n \quad\text{or}\quad v_n = (1-\rho)(v_{n-1} + x_n)"

FINDINGS = {
    (True, True): "{job} takes away about {share} of the age{whose}: it helps, but does not make the unit new.",
    (True, False): "{job} takes away about {share} of the age{whose}, and may make the unit as good as new.",
    (False, True): "{job} does not make the unit new{whose}, and may restore nothing at all.",
    (False, False): "These records cannot tell what {job} restores{whose}.",
}
"""By whether the tests reject that the job restores nothing, and against restoring all."""

MOST_IN_VERDICT = 2
"""More sentences would not fit on two lines. The chart has every mode."""


@dataclass(frozen=True)
class _Job:
    """A kind of work: its share among the estimates, and the hypotheses that it restores nothing and all."""

    question: str
    name: str
    parameter: str
    hypotheses: tuple[str, str]
    taken_elsewhere: str


REPAIR = _Job(
    question="What does a repair restore?",
    name="a repair",
    parameter="repair_restores",
    hypotheses=("minimal_repair", "renewal"),
    taken_elsewhere="The curves of failures by age take a repair to restore nothing.",
)
PLANNED_JOB = _Job(
    question="Does our planned maintenance do anything?",
    name="a planned job",
    parameter="overhaul_restores",
    hypotheses=("overhaul_restores_nothing", "overhaul_restores_all"),
    taken_elsewhere="The curves of failures by age take a planned job to make the unit new.",
)


@analysis
def repair_restores(study: Study) -> Section:
    if not has_repairs(study.fleet):
        raise RelcoreError("No failure in these records is repaired, so nothing shows what a repair restores.")
    return _section(FittedVirtualAge(study), REPAIR)


@analysis
def overhaul_restores(study: Study) -> Section:
    if not has_overhauls(study.fleet):
        raise RelcoreError(
            "These records show no unit in service after a planned job. Say which records are such jobs."
        )
    return _section(FittedVirtualAge(study), PLANNED_JOB)


def _section(fitted: FittedVirtualAge, job: _Job) -> Section:
    shares = _shares(fitted, job)
    told = shares[shares["restores_some"] | shares["leaves_some"]]
    return Section(
        question=job.question,
        verdict=_verdict(told, job),
        details=[*_details(shares, told, job), _model_in_words(fitted)],
        figures=[_figure(mode, row, job) for mode, row in told[told["restores_some"]].head(MOST_FIGURES).iterrows()],
        charts=[_chart(shares, job)] if len(shares) else [],
        cautions=fitted.fit.cautions,
        tables=[_table(fitted)],
        method=[METHOD],
        formulas=[FORMULA],
        code=f"{fitted.python}\nprint(fit.intervals(), fit.tests)",
    )


def _shares(fitted: FittedVirtualAge, job: _Job) -> pd.DataFrame:
    """A row for each mode whose share was estimated, the commonest first."""
    fit = fitted.fit
    nothing, everything = job.hypotheses
    rows = {}
    for mode in fit.by_mode["failures"].sort_values(ascending=False, kind="stable").index:
        if (mode, nothing) in fit.tests.index:
            pvalues = fit.tests.loc[[(mode, nothing), (mode, everything)], "pvalue"]
            rows[mode] = [fit.estimates[mode, job.parameter], *fitted.intervals.loc[(mode, job.parameter)], *pvalues]
    shares = pd.DataFrame.from_dict(rows, orient="index", columns=["x", "lower", "upper", "p_nothing", "p_all"])
    return shares.assign(restores_some=shares["p_nothing"] < SIGNIFICANCE, leaves_some=shares["p_all"] < SIGNIFICANCE)


def _verdict(told: pd.DataFrame, job: _Job) -> str:
    if told.empty:
        return FINDINGS[False, False].format(job=job.name, whose="")
    return " ".join(
        FINDINGS[row["restores_some"], row["leaves_some"]].format(
            job=job.name.capitalize(), share=percent(row["x"]), whose=_whose(mode)
        )
        for mode, row in told.head(MOST_IN_VERDICT).iterrows()
    )


def _whose(mode: str) -> str:
    return "" if mode == ALL else f" for “{mode}”"


def _details(shares: pd.DataFrame, told: pd.DataFrame, job: _Job) -> list[str]:
    details = [
        f"The tests{_whose(mode)} give {p_value(row['p_nothing'])} against restoring nothing, and "
        f"{p_value(row['p_all'])} against restoring all."
        for mode, row in told.head(MOST_NAMED).iterrows()
    ]
    untold = shares.index.difference(told.index)
    if len(untold):
        modes = "" if ALL in untold else f" for {listing(untold, MOST_NAMED)}"
        details.append(
            f"Anything from nothing to all fits the records{modes}. It takes more failures to tell, and a rate that "
            "changes with age: at a steady rate there is nothing to restore."
        )
    return [*details, job.taken_elsewhere] if len(told) else details


def _model_in_words(fitted: FittedVirtualAge) -> str:
    kind = "I" if fitted.options["repair"] == "kijima1" else "II"
    covariates = [covariate.name for covariate in fitted.fit.covariates]
    conditions = f", with {listing(covariates)}" if covariates else ""
    failures = count(fitted.fit.by_mode["failures"].sum(), "failure")
    return f"Model: a virtual age (Kijima {kind}){conditions}, fitted to {failures}."


def _figure(mode: str, row: pd.Series, job: _Job) -> Figure:
    return Figure(
        label=f"Age that {job.name} takes away" + ("" if mode == ALL else f": {mode}"),
        text=percent(row["x"]),
        note=share_note(row["lower"], row["upper"]),
        value=row["x"],
        expression=f"fit.estimates[{mode!r}, {job.parameter!r}]",
    )


def _chart(shares: pd.DataFrame, job: _Job) -> Chart:
    rows = shares[["x", "lower", "upper"]].assign(label=shares.index.map(mode_name), series=job.name)
    caption = "0% is as bad as old, and 100% as good as new. Bars are 95% intervals."
    return share_intervals(f"What {job.name} restores", rows, "Share of the age", {job.name: BLUE}, caption=caption)


def _table(fitted: FittedVirtualAge) -> Table:
    frame = fitted.fit.estimates.to_frame().join(fitted.intervals).reset_index().rename(columns=str.capitalize)
    frame["Mode"] = frame["Mode"].map(mode_name)
    frame["Parameter"] = frame["Parameter"].replace(
        {job.parameter: f"share that {job.name} restores" for job in (REPAIR, PLANNED_JOB)}
    )
    caption = f"The scale is in {fitted.fit.fleet.time_unit}. A parameter without an interval was held."
    return Table(title="Parameters", frame=frame, caption=caption, digits=4, folded=True)
