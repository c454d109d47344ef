"""Relcore: from a work-order log to a replacement age. Only the names listed here are public."""

from relcore.errors import QuestionError, RelcoreError, RelcoreWarning
from relcore.ingest.read import read, read_counts, read_fleet, read_repairs
from relcore.ingest.reading import Reading
from relcore.nhpp.bootstrap import Bootstrap
from relcore.nhpp.compare import compare_forms
from relcore.nhpp.effects import andersen_gill, effect_tests, proportionality_test
from relcore.nhpp.expected import observed_and_expected
from relcore.nhpp.fit import NHPPFit, fit_nhpp
from relcore.nhpp.forms import ConstantRate, LogLinear, PowerLaw, SShaped, SShapedFree
from relcore.nhpp.frailty import bad_actors, frailty_test
from relcore.nhpp.groups import GroupFits, fit_groups
from relcore.nhpp.model import FailureModel
from relcore.policy.costs import Costs
from relcore.policy.replacement import ReplacementPlan, cost_rate, optimal_replacement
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

__all__ = [
    "Bootstrap",
    "ConstantRate",
    "Costs",
    "Counts",
    "FailureModel",
    "Fleet",
    "GroupFits",
    "LogLinear",
    "NHPPFit",
    "PowerLaw",
    "QuestionError",
    "Reading",
    "RelcoreError",
    "RelcoreWarning",
    "Repairs",
    "ReplacementPlan",
    "SShaped",
    "SShapedFree",
    "TrendTest",
    "andersen_gill",
    "bad_actors",
    "common_shape_test",
    "compare_forms",
    "cost_rate",
    "cramer_von_mises_test",
    "effect_tests",
    "fit_groups",
    "fit_nhpp",
    "frailty_test",
    "laplace_test",
    "mean_cumulative_function",
    "mil_hdbk_test",
    "observed_and_expected",
    "optimal_replacement",
    "proportionality_test",
    "read",
    "read_counts",
    "read_fleet",
    "read_repairs",
    "robust_trend_test",
    "total_time_on_test",
    "trend_table",
]
