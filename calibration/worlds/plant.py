"""A simulated plant: the records that it hands over, and the truth behind them."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

import relcore as rc
from calibration.worlds.assets import YEARS, AssetClass, Assets, Jobs, run
from calibration.worlds.costs import Advice, TrueCosts

START = pd.Timestamp("2014-01-01")
DAYS_IN_YEAR = 365.25

PILOT_ASSETS = 200
FEWEST_ASSETS = 5
"""Where so many would give more than the failures wanted, the assets are installed later."""

FOLLOW_UP_DAYS = 6
"""A follow-up order comes within so many days."""

ByClass = Mapping[str, Advice] | pd.DataFrame
"""Advice by the name of the class, or for "all". A table has those as its index, and `action`, `age` and `clock`."""


@dataclass(frozen=True)
class Design:
    """What a world fixes, before its records are drawn."""

    classes: Sequence[AssetClass]
    _: KW_ONLY
    cause: str | None = None
    """The code of the finding that explains the records."""
    also: tuple[str, ...] = ()
    """The codes of further findings that are true."""
    replaces: bool = False
    """Whether the owner says that a failure replaces the unit."""
    installed: tuple[float, float] = (0.0, 4.0)
    """The range of the installations, in years from the start of the records."""
    overhaul_every: float = np.inf
    """Each asset has its own interval, within a quarter of this."""
    frailty_variance: float = 0.0
    follow_up_chance: float = 0.0
    logged_at_first: float = 1.0
    """The share of failures that get logged rises evenly from this, to all at the end of the records."""


@dataclass(frozen=True)
class Plant:
    """`log`, `register` and `choices` are what its owner gives. The rest is the truth."""

    log: pd.DataFrame
    register: pd.DataFrame
    choices: dict[str, Any]
    design: Design
    assets: dict[str, Assets]
    """By class, as they stand at the end of the records."""

    @property
    def cause(self) -> str | None:
        return self.design.cause

    def read(self) -> rc.Fleet:
        return rc.read(self.log, register=self.register, **self.choices).fleet

    def fleet(self) -> rc.Fleet:
        """What `read` gives, in a fraction of the time. An order that would leave a unit no life is left out."""
        installed = self.register.rename(columns={"Installed": "Date"}).assign(Event="Installed")
        rows = pd.concat([installed, self.log]).sort_values("Asset", kind="stable", ignore_index=True).ffill()
        rows["born"] = pd.to_datetime(rows["Date"])
        time = ((rows["born"] - START).dt.days / DAYS_IN_YEAR).to_numpy()
        failed = (rows["Event"] == "Failure").to_numpy()
        opens = ~failed | self.design.replaces
        unit = np.cumsum(opens) - 1
        born = time[opens]
        is_last = np.roll(rows["Event"].to_numpy()[opens] == "Installed", -1)
        freeze = (pd.Timestamp(self.choices["freeze"]) - START).days / DAYS_IN_YEAR

        windows = (
            rows.loc[opens].drop(columns=["Date", "Event"]).rename(columns={"Asset": "asset", "born": "installed"})
        )
        exit_ = np.where(is_last, freeze, np.roll(born, -1)) - born
        windows = windows.assign(unit=np.arange(len(born)), entry=(-born).clip(0), exit=exit_)
        owner = np.roll(unit, 1)[failed]
        events = pd.DataFrame({"unit": owner, "age": time[failed] - born[owner]})
        return rc.Fleet(
            windows[windows["exit"] > windows["entry"]],
            events[events["age"] > (-born[owner]).clip(0)],
            time_unit="years",
            replacing_modes=["all"] if self.design.replaces else [],
            units_in_order=True,
        )

    @cached_property
    def costs(self) -> dict[str, TrueCosts]:
        return {
            name: TrueCosts(own.kind, self.design.replaces, own.frailty.mean()) for name, own in self.assets.items()
        }

    @property
    def best_advice(self) -> dict[str, Advice]:
        return {name: costs.best for name, costs in self.costs.items()}

    @property
    def least_cost(self) -> float:
        return self.cost(self.best_advice)

    def cost(self, advice: ByClass) -> float:
        """What the whole plant truly pays in a year."""
        return sum(len(own.time) * self.costs[name].of(_advice_for(name, advice)) for name, own in self.assets.items())

    def regret(self, advice: ByClass) -> float:
        """The share by which the advice costs more than the best."""
        return self.cost(advice) / self.least_cost - 1

    def future_failures(
        self, years: float, rng: np.random.Generator, *, advice: ByClass | None = None, futures: int = 1
    ) -> np.ndarray:
        """The failures in each of several true futures, less follow-up orders. By default no job is planned."""
        failures = np.zeros(futures, int)
        for name, own in self.assets.items():
            plan = Advice("run_to_failure") if advice is None else _advice_for(name, advice)
            jobs = run(
                own.copies(futures),
                YEARS + years,
                rng,
                interval=plan.age if plan.action == "replace" else np.inf,
                clock="any" if self.design.replaces else plan.clock,
            )
            failures += np.bincount(jobs.asset[~jobs.planned] // len(own.time), minlength=futures)
        return failures


def build(design: Design, failures: int, rng: np.random.Generator) -> Plant:
    """A plant with as many assets in each class, and about so many failures in its log."""
    installed = np.array(design.installed)
    while (each := _failures_for_one_of_each(design, installed, rng)) * FEWEST_ASSETS > failures * len(design.classes):
        installed = YEARS - 0.9 * (YEARS - installed)
    count = max(round(failures / each), 1)

    assets = {}
    logs = []
    registers = []
    for number, kind in enumerate(design.classes):
        names = np.array([f"P-{number * count + index + 1:05d}" for index in range(count)])
        dates = np.floor(rng.uniform(*installed, count) * DAYS_IN_YEAR) / DAYS_IN_YEAR
        assets[kind.name], jobs = _operated(design, kind, dates, rng)
        logs.append(_log_of(design, jobs, names, rng))
        registers.append(pd.DataFrame({"Asset": names, "Installed": _dates(dates), "Class": kind.name}))
    log = pd.concat(logs).sort_values("Date", kind="stable", ignore_index=True)
    register = pd.concat(registers, ignore_index=True)
    if len(design.classes) == 1:
        register = register.drop(columns="Class")

    meanings = {"Failure": "replacement" if design.replaces else "repair", "Overhaul": "preventive"}
    choices = {
        "records_start": f"{START:%Y-%m-%d}",
        "freeze": _dates(np.array([YEARS]))[0],
        "meanings": {label: meaning for label, meaning in meanings.items() if (log["Event"] == label).any()},
    }
    return Plant(log=log, register=register, choices=choices, design=design, assets=assets)


def _advice_for(name: str, advice: ByClass) -> Advice:
    if isinstance(advice, pd.DataFrame):
        advice = {str(label): Advice(row["action"], row["age"], row["clock"]) for label, row in advice.iterrows()}
    return advice[name] if name in advice else advice["all"]


def _operated(design: Design, kind: AssetClass, installed: np.ndarray, rng: np.random.Generator) -> tuple[Assets, Jobs]:
    variance = design.frailty_variance
    frailty = rng.gamma(1 / variance, variance, len(installed)) if variance else 1.0
    assets = Assets.new(kind, installed, frailty)
    interval = design.overhaul_every * rng.uniform(0.75, 1.25, len(installed))
    return assets, run(assets, YEARS, rng, interval=interval)


def _logged(design: Design, jobs: Jobs, rng: np.random.Generator) -> np.ndarray:
    share = np.interp(jobs.time, [0, YEARS], [design.logged_at_first, 1])
    return (jobs.time > 0) & (rng.random(len(share)) < share)


def _failures_for_one_of_each(design: Design, installed: np.ndarray, rng: np.random.Generator) -> float:
    failures = 0
    for kind in design.classes:
        _, jobs = _operated(design, kind, rng.uniform(*installed, PILOT_ASSETS), rng)
        failures += np.count_nonzero(_logged(design, jobs, rng) & ~jobs.planned)
    return max(failures, 1) / PILOT_ASSETS


def _log_of(design: Design, jobs: Jobs, names: np.ndarray, rng: np.random.Generator) -> pd.DataFrame:
    rows = np.flatnonzero(_logged(design, jobs, rng))
    followed = rows[~jobs.planned[rows] & (rng.random(len(rows)) < design.follow_up_chance)]
    delay = rng.integers(1, FOLLOW_UP_DAYS + 1, len(followed)) / DAYS_IN_YEAR
    time = np.concatenate([jobs.time[rows], jobs.time[followed] + delay])
    rows = np.concatenate([rows, followed])
    events = np.where(jobs.planned[rows], "Overhaul", "Failure")
    return pd.DataFrame({"Asset": names[jobs.asset[rows]], "Date": _dates(time), "Event": events})[time <= YEARS]


def _dates(years: np.ndarray) -> np.ndarray:
    """By the day, as plants log them. The small shift keeps a whole day from rounding up to the next."""
    days = np.ceil(years * DAYS_IN_YEAR - 1e-6)
    return (START + pd.to_timedelta(days, "D")).strftime("%Y-%m-%d").to_numpy()
