"""Relcore: from a work-order log to a replacement age. Only the names listed here are public."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from relcore.core.cautions import Caution, Severity
from relcore.core.errors import QuestionError, RelcoreError, RelcoreWarning
from relcore.ingest.read import read, read_counts, read_fleet, read_repairs
from relcore.ingest.reading import Reading
from relcore.maintainability.distributions import compare_repair_models
from relcore.maintainability.fit import fit_maintainability
from relcore.maintainability.mixture import WeibullMixture
from relcore.maintainability.model import RepairModel
from relcore.maintainability.result import MaintainabilityFit
from relcore.nhpp.bootstrap import Bootstrap
from relcore.nhpp.compare import compare_forms
from relcore.nhpp.effects import andersen_gill, effect_tests, proportionality_test
from relcore.nhpp.expected import observed_and_expected
from relcore.nhpp.fit import NHPPFit, fit_nhpp
from relcore.nhpp.forms import ConstantRate, LogLinear, PowerLaw, SShaped, SShapedFree
from relcore.nhpp.frailty import bad_actors, frailty_test
from relcore.nhpp.groups import GroupFits, fit_groups
from relcore.nhpp.model import FailureModel
from relcore.policy.backtest import Backtest, backtest
from relcore.policy.costs import Costs
from relcore.policy.due import due_list, planned_ages
from relcore.policy.forecast import Forecast, forecast
from relcore.policy.outcomes import availability, cost_breakdown, cost_rate, failure_chance, horizon_cost
from relcore.policy.replacement import ReplacementPlan, common_replacement, optimal_replacement
from relcore.policy.sensitivity import Sensitivity
from relcore.rates.compare import compare_rates
from relcore.rates.estimate import RateEstimate, mle_rate
from relcore.rates.hierarchical import HierarchicalRate, hierarchical_rate
from relcore.rates.least_squares import lse_rate
from relcore.rates.priors import GammaHyperprior, HandbookPrior
from relcore.rates.trial import try_rate_methods
from relcore.records.counts import Counts
from relcore.records.fleet import Fleet
from relcore.records.repairs import Repairs
from relcore.trend.common_shape import common_shape_test
from relcore.trend.curves import mean_cumulative_function, total_time_on_test
from relcore.trend.significance import (
    TrendTest,
    cramer_von_mises_test,
    laplace_test,
    mil_hdbk_test,
    robust_trend_test,
)
from relcore.trend.table import trend_table

if TYPE_CHECKING:
    from relcore.export.formats import write_report
    from relcore.sections.report.outline import analyse
    from relcore.study.saved import open_study, save_study

# These load the charting and export libraries, so they come only when asked for.
_ON_DEMAND = {
    "analyse": "sections.report.outline",
    "open_study": "study.saved",
    "save_study": "study.saved",
    "write_report": "export.formats",
}

__all__ = [
    "Backtest",
    "Bootstrap",
    "Caution",
    "ConstantRate",
    "Costs",
    "Counts",
    "FailureModel",
    "Fleet",
    "Forecast",
    "GammaHyperprior",
    "GroupFits",
    "HandbookPrior",
    "HierarchicalRate",
    "LogLinear",
    "MaintainabilityFit",
    "NHPPFit",
    "PowerLaw",
    "QuestionError",
    "RateEstimate",
    "Reading",
    "RelcoreError",
    "RelcoreWarning",
    "RepairModel",
    "Repairs",
    "ReplacementPlan",
    "SShaped",
    "SShapedFree",
    "Sensitivity",
    "Severity",
    "TrendTest",
    "WeibullMixture",
    "analyse",
    "andersen_gill",
    "availability",
    "backtest",
    "bad_actors",
    "common_replacement",
    "common_shape_test",
    "compare_forms",
    "compare_rates",
    "compare_repair_models",
    "cost_breakdown",
    "cost_rate",
    "cramer_von_mises_test",
    "due_list",
    "effect_tests",
    "failure_chance",
    "fit_groups",
    "fit_maintainability",
    "fit_nhpp",
    "forecast",
    "frailty_test",
    "hierarchical_rate",
    "horizon_cost",
    "laplace_test",
    "lse_rate",
    "mean_cumulative_function",
    "mil_hdbk_test",
    "mle_rate",
    "observed_and_expected",
    "open_study",
    "optimal_replacement",
    "planned_ages",
    "proportionality_test",
    "read",
    "read_counts",
    "read_fleet",
    "read_repairs",
    "robust_trend_test",
    "save_study",
    "total_time_on_test",
    "trend_table",
    "try_rate_methods",
    "write_report",
]


def __getattr__(name: str) -> Any:
    if name not in _ON_DEMAND:
        raise AttributeError(f"module 'relcore' has no attribute {name!r}")
    return getattr(import_module(f"relcore.{_ON_DEMAND[name]}"), name)
