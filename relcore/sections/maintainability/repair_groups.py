"""One repair model for each asset or group."""

from typing import Any

import pandas as pd

from relcore.core.arrays import firsts
from relcore.core.errors import RelcoreError
from relcore.core.progress import announce
from relcore.core.words import number
from relcore.maintainability.fit import fit_maintainability
from relcore.maintainability.result import MaintainabilityFit
from relcore.records.covariates import level_name
from relcore.records.repairs import Repairs, repair_codes
from relcore.sections.charts.base import BLUE
from relcore.sections.charts.rows import forest
from relcore.sections.maintainability import repair_times as times
from relcore.sections.section import Section, Table, analysis
from relcore.study.conditions import references
from relcore.study.repair_fit import RepairFit, repair_fit
from relcore.study.study import Study

QUESTION = "Do assets or groups differ in their repairs?"
MOST_GROUPS = 12


def groupings(repairs: Repairs) -> list[str]:
    table = repairs.table
    named = [name for name in repairs.covariates if table[name].dtype.kind not in "f" and table[name].nunique() <= 50]
    return [name for name in ("asset", *named) if name in table and table[name].nunique() > 1]


@analysis
def repair_groups(study: Study) -> Section:
    by = study.settings.repairs.group_by
    if by not in groupings(study.repairs):
        raise RelcoreError("Choose what to fit a model for each of.")
    fitted = repair_fit(study)
    rows, cautions, lines = fitted.remember(("groups", by), lambda: _fits(fitted, str(by)))
    if rows.empty:
        raise RelcoreError(f"No {by} has enough finished repairs for a fit of its own. {' '.join(cautions[:1])}")
    ordered = rows.sort_values("Median")
    (fast, quick), (slow, long) = ordered[["Group", "Median"]].to_numpy()[[0, -1]]
    overlap = ordered["Lower"].max() <= ordered["Upper"].min()
    drawn = rows.rename(columns={"Group": "label", "Median": "x", "Lower": "lower", "Upper": "upper"}).assign(
        series="Median"
    )
    overall, title = fitted.model.median(fitted.fit.mix), f"Median repair time ({fitted.unit})"
    return Section(
        QUESTION,
        f"The typical repair runs from {times.time_in_words(fitted, quick, 2)} for {fast} to {number(long, 2)} for "
        f"{slow}.",
        ["The intervals all overlap, so that could be chance."] * bool(overlap),
        [],
        [
            forest(
                f"The typical repair of each {by}",
                drawn,
                title,
                {"Median": BLUE},
                line=overall,
                caption="The dashed line is that of all repairs. Bars are 95% intervals.",
            )
        ],
        cautions,
        [
            Table(
                f"One fit for each {by}",
                rows,
                f"Times are in {fitted.unit}. A process's mean is that of its own Weibull.",
            )
        ],
        [
            "Each group is fitted on its own with the settings above, as in table 2 of Zaki and others. A repair "
            "belongs to the group that it began in."
        ],
        code=f"{study.python('repairs')}\nfits = {{}}\n" + "\n".join(lines),
    )


def _fits(fitted: RepairFit, by: str) -> tuple[pd.DataFrame, list[str], list[str]]:
    """The table, the cautions, and a line of Python for each fit."""
    repairs, rows, lines = fitted.study.repairs, [], []
    group = repairs.table[by].groupby(repair_codes(repairs)).transform("first")  # as each repair began
    sizes = group[firsts(repair_codes(repairs))].value_counts()
    code = (
        f"repairs.table.groupby('repair')[{by!r}].transform('first')"
        if "repair" in repairs.table
        else f"repairs.table[{by!r}]"
    )
    cautions = [f"Only the {MOST_GROUPS} with the most repairs are fitted, of {len(sizes):,}."] * (
        len(sizes) > MOST_GROUPS
    )
    for label in sorted(sizes.index[:MOST_GROUPS].tolist()):
        announce(f"Fitting {label}")
        try:
            own = repairs.subset((group == label).to_numpy())
            fit = fit_maintainability(own, **(options := _options(fitted, own, by)))
        except RelcoreError as refusal:
            cautions.append(f"{label}: {refusal}")
            continue
        rows.append({"Group": level_name(label), "Repairs": len(own.per_repair)} | _row(fit))
        lines.append(
            f"own = rc.Repairs(repairs.table[{code} == {label!r}], time_unit=repairs.time_unit)\n"
            f"fits[{label!r}] = rc.fit_maintainability(own, **{options})"
        )
        news = [c for c in fit.cautions if c not in repairs.cautions and not c.startswith("Backward selection")]
        cautions += [f"{label}: {caution}" for caution in news]
    return pd.DataFrame(rows), cautions, lines


def _options(fitted: RepairFit, own: Repairs, by: str) -> dict[str, Any]:
    options = fitted.options
    names = [name for name in options.get("covariates", ()) if own.table[name].nunique() > 1]
    return options | {
        "covariates": names,
        "reference": references(own.table, names, options.get("reference", {})),
        "strata": None if options.get("strata") == by else options.get("strata"),
        "frailty": "individual" if by == "asset" and options.get("frailty") else options.get("frailty"),
        "resolution": fitted.fit.resolution,
    }


def _row(fit: MaintainabilityFit) -> dict[str, Any]:
    model = fit.model
    lower, upper = fit.quantile_interval(0.5, fit.mix)
    processes = [
        f"{weight:.0%}: shape {number(shape)}, scale {number(scale)}, mean {number(mean)}"
        for own in model._baselines.values()
        for weight, shape, scale, mean in zip(own.weights, own.shapes, own.scales, own.means, strict=True)
    ]
    row: dict[str, Any] = {"Median": model.median(fit.mix), "Lower": float(lower), "Upper": float(upper)}
    row |= {"90% time": model.quantile(0.9, fit.mix), "Processes": "; ".join(processes)}
    row["Effects"] = "; ".join(f"{term} {effect:+.2g}" for term, effect in model.effects.items())
    if fit.frailty:
        row["Frailty variance"], row["Frailty p"] = fit.frailty_test()[["variance", "pvalue"]]
    return row
