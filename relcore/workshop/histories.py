"""Failures as they truly happen, and what rounds and a careless log make of them.

A history has a row for each failure: the `unit`, counted from 0, and the `year`, counted from the start of the records.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relcore.core.arrays import Array
from relcore.records.fleet import Fleet
from relcore.records.units import DAYS_IN
from relcore.virtual_age.mode import VirtualAge

RECORDS_START = pd.Timestamp("2014-01-01")
YEARS = 10
MANY_AGES = (-8, 5)
"""Assets installed over these years are of all ages on any date, so that age and date can be told apart."""


def installations(assets: int, rng: np.random.Generator) -> Array:
    """The year in which each asset was new. It falls on a whole day."""
    return np.floor(rng.uniform(*MANY_AGES, assets) * DAYS_IN["years"]) / DAYS_IN["years"]


def true_history(
    wear: VirtualAge, installed: Array, rng: np.random.Generator, multiples: Array | float = 1
) -> pd.DataFrame:
    """Each repair takes its share of the whole virtual age away. `multiples` scale each unit's failure rate."""
    year = np.array(installed, float)
    virtual_age = np.zeros(len(year))
    years = []
    while (year < YEARS).any():
        hazard = (virtual_age / wear.scale) ** wear.shape + rng.exponential(size=len(year)) / multiples
        failing_age = wear.scale * hazard ** (1 / wear.shape)
        year = year + failing_age - virtual_age
        virtual_age = (1 - wear.repair_restores) * failing_age
        years.append(year)
    by_unit = np.column_stack(years)
    is_recorded = (by_unit > 0) & (by_unit < YEARS)
    return pd.DataFrame({"unit": np.nonzero(is_recorded)[0], "year": by_unit[is_recorded]})


def found_on_rounds(history: pd.DataFrame, interval: float) -> pd.DataFrame:
    """Each failure gets the date of the next round, which finds a unit failed only once. The last ends the records."""
    rounds_left = np.floor((YEARS - history["year"]) / interval)
    return history.assign(year=YEARS - rounds_left * interval).drop_duplicates()


def ever_better_logged(history: pd.DataFrame, at_first: float, rng: np.random.Generator) -> pd.DataFrame:
    """The share of failures that get logged grows by the same factor each year, from `at_first` to all."""
    share = at_first ** (1 - history["year"] / YEARS)
    return history[rng.random(len(history)) < share]


def dates_of(years: ArrayLike) -> pd.DatetimeIndex:
    return RECORDS_START + pd.to_timedelta(np.round(np.asarray(years) * DAYS_IN["years"]), "D")


def fleet_of(history: pd.DataFrame, installed: Array) -> Fleet:
    """The records of a history, which may have a `mode`. Every failure in them is repaired."""
    windows = pd.DataFrame(
        {
            "unit": range(len(installed)),
            "entry": np.maximum(-installed, 0),
            "exit": YEARS - installed,
            "installed": dates_of(installed),
        }
    )
    events = history.assign(age=history["year"] - installed[history["unit"]]).drop(columns="year")
    return Fleet(windows, events, time_unit="years")
