"""How each failure mode changes with age."""

import pandas as pd

from relcore.analysis.rate_changes import CONSTANT, FALLS, RISES, UNCLEAR, rate_changes, unconfirmed_changes
from relcore.core.words import count, listing, number, span
from relcore.nhpp.cautions import extrapolation_cautions
from relcore.nhpp.fit import NHPPFit, late_entries
from relcore.nhpp.forms import PowerLaw
from relcore.records.fleet import ALL
from relcore.records.units import one
from relcore.sections.common import fleet_views as views
from relcore.sections.common.fit_views import life_figure, lives_at, model_charts, parameter_table, quality_rows
from relcore.sections.section import Figure, Section, Table, analysis
from relcore.sections.trend_tests.trend import tested
from relcore.study.fitted import Fitted, age_model
from relcore.study.study import Study

QUESTION = "How does each failure mode change with age?"
DIRECTIONS = {RISES: "rises", FALLS: "falls", UNCLEAR: "shows no clear change", CONSTANT: "is taken as constant"}
LATE_ENTRY_HEADINGS = {"exact": "Only the ages watched", "published": "From age 0, as in the papers"}


@analysis
def ageing(study: Study) -> Section:
    fleet = study.fleet
    fitted = age_model(study)
    changes = rate_changes(fitted.fit, fitted.bootstrap)
    lives = lives_at(fitted, {})
    life_figures = [life_figure(life, {}, fleet.time_unit) for life in lives]
    shape_figures = _shape_figures(fitted)[: views.MOST_FIGURES - len(life_figures)]
    findings = [_finding(fitted, mode, changes.loc[mode]) for mode in views.drawn_modes(fleet)]
    return Section(
        question=QUESTION,
        verdict=_verdict(changes, origin_known=fleet.origin_known),
        details=[*findings, *_unconfirmed(study, changes)],
        figures=[*shape_figures, *life_figures],
        charts=model_charts(fitted, fitted.levels),
        cautions=[*fitted.cautions, *extrapolation_cautions(fitted.fit, lives)],
        tables=[parameter_table(fitted), _quality_table(fitted.fit), *_late_entry_tables(fitted)],
        method=[
            *views.model_method(fitted),
            "Least squares fits the curve to the mean cumulative failures, as Erto and Lepore do. The mean time to "
            "first failure is the area under the chance of no failure of any mode.",
        ],
        formulas=[*views.model_formulas(fitted), r"\text{MTTF} = \int_0^\infty e^{-\sum_k \Lambda_k(t)}\,dt"],
        code=f"{fitted.python}\nprint(rc.rate_changes(fit, bootstrap))",
    )


def _verdict(changes: pd.DataFrame, *, origin_known: bool) -> str:
    sentences = []
    for direction, wording in DIRECTIONS.items():
        modes = changes.index[changes["direction"] == direction].tolist()
        if modes:
            subject = "The failure rate" if modes == [ALL] else f"The rate of {listing(modes, views.MOST_NAMED)}"
            sentences.append(f"{subject} {wording}{_ending(direction, modes, origin_known=origin_known)}.")
    return " ".join(sentences)


def _ending(direction: str, modes: list[str], *, origin_known: bool) -> str:
    if direction == CONSTANT:
        return ""
    if not origin_known:
        return " over time"
    if direction != RISES:
        return " with age"
    return " with age: they wear out" if len(modes) > 1 else " with age: this is wear-out"


def _finding(fitted: Fitted, mode: str, change: pd.Series) -> str:
    """A sentence on how far the mode's rate goes between a young and an old age."""
    fit = fitted.fit
    time_unit = fit.fleet.time_unit
    lead = f"{views.mode_name(mode)} ({count(fit.by_mode.loc[mode, 'failures'], 'failure')})"
    if change["direction"] == CONSTANT:
        interval = span(*fitted.bootstrap.intervals.loc[(mode, "rate")])
        return f"{lead}: {number(fit.estimates[mode, 'rate'])} per {one(time_unit)} ({interval}), at any age."
    sentence = (
        f"{lead}: at {change['old']:,g} {time_unit} the rate is {number(change['ratio'], 2)} times that at "
        f"{change['young']:,g} (95%: {span(change['lower'], change['upper'])})."
    )
    if pd.notna(change["peak"]):
        sentence += f" It peaks at about {number(change['peak'], 2)}."
    return sentence


def _unconfirmed(study: Study, changes: pd.DataFrame) -> list[str]:
    """Where this page and the trend tests seem to say different things."""
    modes = unconfirmed_changes(changes, tested(study))
    if not modes:
        return []
    return [
        f"The trend tests do not confirm the change{views.for_modes(modes)}. They assume no curve, compare a repaired "
        "unit only with itself, and allow for testing several modes. Take it as likely, not as shown."
    ]


def _shape_figures(fitted: Fitted) -> list[Figure]:
    figures = []
    for mode in views.drawn_modes(fitted.fit.fleet):
        curve = fitted.model.modes[mode]
        if not isinstance(curve, PowerLaw):
            continue
        lower, upper = fitted.bootstrap.intervals.loc[(mode, "shape")]
        figures.append(
            Figure(
                label="Shape" if mode == ALL else f"Shape of {mode}",
                text=number(curve.shape),
                note=f"95%: {span(lower, upper, digits=3)}. Above 1 is a rising rate.",
                value=curve.shape,
                expression=f"fit.estimates[{mode!r}, 'shape']",
            )
        )
    return figures


def _quality_table(fit: NHPPFit) -> Table:
    rows = quality_rows(fit).rename(index=views.mode_name).rename_axis("Mode").reset_index()
    return Table(title="How well each curve fits", frame=rows, digits=4, folded=fit.method == "mle")


def _late_entry_tables(fitted: Fitted) -> list[Table]:
    """Both treatments of late entry side by side, if any unit entered late."""
    late_units = late_entries(fitted.study.fleet).sum()
    if not late_units:
        return []
    columns = {}
    for option, heading in LATE_ENTRY_HEADINGS.items():
        fit = fitted.varied(late_entry=option).fit
        column = {f"{views.mode_name(mode)}: {name}": value for (mode, name), value in fit.estimates.items()}
        column[f"Mean time to first failure ({fit.fleet.time_unit})"] = fit.model.mttf()
        columns[heading] = column
    table = Table(
        title="How far the papers' treatment of late entry moves the answer",
        frame=pd.DataFrame(columns).rename_axis("Quantity").reset_index(),
        caption=f"{count(late_units, 'unit')} had been in service before the records began. The papers count those "
        "years as free of failures, which inflates wear-out.",
        folded=True,
    )
    return [table]
