"""What a lesson is made of."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from relcore.nhpp.fit import NHPPFit
from relcore.records.fleet import Fleet
from relcore.records.repairs import Repairs
from relcore.sections.charts.base import GREY, level_colours
from relcore.sections.section import Chart

Values = Mapping[str, float]
Records = Fleet | Repairs
TRUTH = "Truth"
REPLICATES = 100


class Control(NamedTuple):
    label: str
    lowest: float
    highest: float
    step: float
    default: float

    def value(self, text: object) -> float:
        """The nearest allowed value to what a link says; the default where that is no number."""
        try:
            steps = round((min(max(float(str(text)), self.lowest), self.highest) - self.lowest) / self.step)
        except ValueError:
            return self.default
        return round(self.lowest + steps * self.step, 6)


class Finding(NamedTuple):
    """One method's answer on one data set. `pvalue` is that of its test, if it is one."""

    method: str
    value: float
    truth: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    pvalue: float = math.nan


@dataclass(frozen=True)
class Lesson:
    """`guesses[right]` is the answer at the default settings. `page` is where its data is best analysed."""

    title: str
    question: str
    guesses: tuple[str, ...]
    right: int
    point: str
    controls: Mapping[str, Control]
    quantity: str
    simulate: Callable[[Values, np.random.Generator], Records]
    estimate: Callable[..., list[Finding]]
    """From the records, the values and a generator."""
    picture: Callable[..., Chart]
    """From the records and the values."""
    page: str

    def values(self, given: Mapping[str, object]) -> dict[str, float]:
        return {name: control.value(given.get(name)) for name, control in self.controls.items()}


def colours(*methods: str) -> dict[str, str]:
    return {TRUTH: GREY} | level_colours(methods)


def shape_found(method: str, fit: NHPPFit, truth: float, rng: np.random.Generator) -> Finding:
    key = fit.fleet.modes[0], "shape"
    if key not in fit.estimates:
        return Finding(method, math.nan, truth)
    return Finding(method, fit.estimates[key], truth, *fit.bootstrap(REPLICATES, rng=rng).intervals.loc[key])
