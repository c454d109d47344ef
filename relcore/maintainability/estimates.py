"""A model's parameters under the names that a user sees, and the scale on which each gets its interval."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from relcore.core.arrays import Array
from relcore.maintainability.mixture import LARGEST_LOG_FACTOR, WeibullMixture
from relcore.maintainability.model import RepairModel, baselines_of
from relcore.maintainability.problem import Problem

Link = Literal["identity", "log", "logit"]


@dataclass(frozen=True)
class Parameter:
    """`link` is the scale on which the estimate is nearest to normal, and on which no limit is impossible."""

    value: float
    link: Link

    def linked(self) -> float:
        value = np.float64(self.value)
        if self.link == "logit":
            return np.log(value / (1 - value))
        if self.link == "log":
            return np.log(value)
        return value

    def unlinked(self, limits: Array) -> Array:
        if self.link == "logit":
            return 1 / (1 + np.exp(-limits))
        if self.link == "log":
            return np.exp(limits)
        return limits


def named_parameters(model: RepairModel, problem: Problem) -> dict[str, Parameter]:
    parameters = {}
    for level, mixture in baselines_of(model).items():
        suffix = f"[{level}]" if model.strata else ""
        weight_link: Link = "logit" if len(mixture.weights) > 1 else "log"
        for index, scale in enumerate(_stated_scales(model, mixture)):
            process = f"{index + 1}{suffix}"
            parameters[f"weight_{process}"] = Parameter(mixture.weights[index], weight_link)
            parameters[f"shape_{process}"] = Parameter(mixture.shapes[index], "log")
            parameters[f"scale_{process}"] = Parameter(scale, "log")
        if problem.threshold:
            parameters["threshold"] = Parameter(mixture.threshold, "identity")
    for term, effect in model.effects.items():
        parameters[term] = Parameter(effect, "identity")
    if problem.frailty:
        parameters["frailty_variance"] = Parameter(model.frailty_variance, "identity")
    return parameters


def _stated_scales(model: RepairModel, mixture: WeibullMixture) -> list[float]:
    """A single process is stated with every covariate at 0, which for it is only a change of scale."""
    if len(mixture.scales) > 1:
        return list(mixture.scales)
    shift = sum(model.effects[term] * centre for term, centre in model.centre.items())
    log_factor = np.clip(shift / mixture.shapes[0], -LARGEST_LOG_FACTOR, LARGEST_LOG_FACTOR)
    return [mixture.scales[0] * math.exp(log_factor)]
