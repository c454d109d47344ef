"""One repair model for each asset or group."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from relcore.core.arrays import firsts
from relcore.core.cautions import Caution, Severity
from relcore.core.errors import RelcoreError, require_one_of
from relcore.core.progress import announce
from relcore.maintainability.fit import fit_maintainability
from relcore.maintainability.preparation import finished_durations
from relcore.maintainability.resolution import guess_resolution
from relcore.maintainability.result import MaintainabilityFit
from relcore.maintainability.selection import BACKWARD_SELECTION
from relcore.records.columns import find_covariate
from relcore.records.covariates import MOST_LEVELS
from relcore.records.fleet import as_labels
from relcore.records.repairs import Repairs, repair_codes

MOST_GROUPS = 12  # Each takes a search of its own, and more do not fit on one chart.


@dataclass(frozen=True)
class RepairGroups:
    """The result of `fit_repair_groups`.

    Attributes
    ----------
    fits : mapping
        The `MaintainabilityFit` of each group that could be fitted, by its label.
    table : DataFrame
        A row for each of those: its number of `repairs`, its `median` with the 95% limits `lower` and `upper`, and
        its `90%` time. Where a fit has a frailty, also `frailty_variance` and `frailty_pvalue`.
    cautions : tuple of Caution
        Which groups were left out, and what limits each fit.
    """

    fits: Mapping[Any, MaintainabilityFit] = field(repr=False)
    table: pd.DataFrame
    cautions: tuple[Caution, ...]

    @property
    def intervals_overlap(self) -> bool:
        """Whether some time lies within every median's interval, so that the differences could be chance."""
        return bool(self.table["lower"].max() <= self.table["upper"].min())


def fit_repair_groups(repairs: Repairs, by: str, *, most: int = MOST_GROUPS, **options: Any) -> RepairGroups:
    """Fit the repairs of each asset or group on their own, as in table 2 of Zaki and others.

    A repair belongs to the group that it began in. A group that cannot be fitted is left out, with a caution.

    Parameters
    ----------
    repairs : Repairs
        All the repairs.
    by : str
        "asset", or a covariate.
    most : int
        Only so many groups are fitted: those with the most repairs.
    **options
        As for `fit_maintainability`. All groups share one recording step. A covariate that is constant in a group is
        left out of its fit, and a reference level that the group lacks gives way to its commonest. Within one
        asset, any frailty is individual.

    Returns
    -------
    RepairGroups
        The fits, and a table that compares them.

    Examples
    --------
    >>> truth = rc.RepairModel(rc.WeibullMixture([1], [2], [8]), {"site[south]": -1.4})
    >>> repairs = truth.simulate(pd.DataFrame({"site": ["north", "south"] * 200}), rng=0)
    >>> groups = rc.fit_repair_groups(repairs, "site", components=1)
    >>> groups.table["median"].idxmax(), groups.intervals_overlap
    ('south', False)
    """
    assets = ["asset"] if "asset" in repairs.table else []
    require_one_of("by", by, [*assets, *repairs.covariates])
    if options.get("resolution") is None:
        options["resolution"] = guess_resolution(finished_durations(repairs))
    owner = repair_codes(repairs)
    group_of_row = repairs.table[by].groupby(owner).transform("first")
    sizes = group_of_row[firsts(owner)].value_counts()

    cautions = []
    if len(sizes) > most:
        text = f"Only the {most} with the most repairs are fitted, of {len(sizes):,}."
        cautions.append(Caution(text, "groups_left_out", Severity.WORTH_KNOWING))
    fits = {}
    rows = {}
    for label in sorted(sizes.index[:most].tolist()):
        announce(f"Fitting {label}")
        try:
            group = repairs.subset((group_of_row == label).to_numpy())
            fit = fit_maintainability(group, **_options_for(group, by, options))
        except RelcoreError as refusal:
            cautions.append(Caution(f"{label}: {refusal}", "group_not_fitted", Severity.WORTH_KNOWING))
            continue
        fits[label] = fit
        rows[label] = {"repairs": len(group.per_repair), **_figures(fit)}
        cautions.extend(_own_cautions(label, fit, repairs))

    table = pd.DataFrame.from_dict(rows, orient="index")
    if not rows:
        table = pd.DataFrame(columns=["repairs", "median", "lower", "upper", "90%"])
    return RepairGroups(fits=fits, table=table.rename_axis(by), cautions=tuple(cautions))


def groupings(repairs: Repairs) -> list[str]:
    """The columns that divide the repairs into groups: the asset, and each covariate with a few distinct labels."""
    table = repairs.table
    names = ["asset"] if "asset" in table else []
    for name in repairs.covariates:
        if table[name].dtype.kind != "f" and table[name].nunique() <= MOST_LEVELS:
            names.append(name)
    return [name for name in names if table[name].nunique() > 1]


def _options_for(group: Repairs, by: str, options: dict[str, Any]) -> dict[str, Any]:
    """The options, less what has no meaning within this group."""
    table = group.table
    names = [find_covariate(name, group.covariates) for name in as_labels(options.get("covariates") or ())]
    varying = [name for name in names if table[name].nunique() > 1]
    reference = {}
    for given_name, level in (options.get("reference") or {}).items():
        name = find_covariate(given_name, group.covariates)
        if name in varying:
            reference[name] = level if (table[name] == level).any() else table[name].mode().iloc[0]

    adapted = options | {"covariates": varying, "reference": reference}
    if options.get("strata") == by:
        adapted["strata"] = None
    if by == "asset" and options.get("frailty"):
        adapted["frailty"] = "individual"
    return adapted


def _figures(fit: MaintainabilityFit) -> dict[str, float]:
    lower, upper = fit.quantile_interval(0.5, fit.mix)
    figures = {
        "median": fit.model.median(fit.mix),
        "lower": lower,
        "upper": upper,
        "90%": fit.model.quantile(0.9, fit.mix),
    }
    if fit.frailty:
        test = fit.frailty_test()
        figures["frailty_variance"] = test["variance"]
        figures["frailty_pvalue"] = test["pvalue"]
    return figures


def _own_cautions(label: Any, fit: MaintainabilityFit, all_repairs: Repairs) -> Iterator[Caution]:
    """Under the group's label, without those that would be said again for every group."""
    for caution in fit.cautions:
        if caution not in all_repairs.cautions and caution.code != BACKWARD_SELECTION:
            yield Caution(f"{label}: {caution}", caution.code, caution.severity)
