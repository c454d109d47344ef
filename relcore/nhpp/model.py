"""A failure model: what it expects of a unit under given conditions."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relcore.core.arrays import Array, Seed
from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError, require_one_of
from relcore.core.words import quoted
from relcore.nhpp.forms import Form, SShaped
from relcore.nhpp.life import Hazard, Life
from relcore.nhpp.simulate import simulate_fleet
from relcore.records.columns import covariate_name
from relcore.records.covariates import Conditions, Covariate, covariates_behind, term_values
from relcore.records.fleet import Fleet, as_labels
from relcore.records.units import UNSTATED, standard_unit


@dataclass(frozen=True)
class FailureModel(NotebookDisplay):
    """Independent failure modes. A failure in one of `replacing_modes` ends the unit; others are repaired.

    `at` gives the covariates' values. `frailty` says whether a mode's frailty belongs to the "unit" or stays
    with the "asset". Answers are averages over the frailty. `oldest_age` is how far the data behind it reach.
    """

    modes: Mapping[str, Form]
    replacing_modes: Iterable[str] = ()
    _: KW_ONLY
    frailty: str = "unit"
    time_unit: str = UNSTATED
    oldest_age: float = np.inf
    origin_known: bool = True
    covariates: tuple[Covariate, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        if not self.modes or not all(isinstance(form, Form) for form in self.modes.values()):
            raise RelcoreError('A model needs a form for each mode, such as {"wear": PowerLaw(2.5, 1000)}.')
        object.__setattr__(self, "replacing_modes", as_labels(self.replacing_modes))
        for mode in self.replacing_modes:
            self._chosen(mode)
        require_one_of("frailty", self.frailty, ("unit", "asset"))
        units = {self.time_unit, *(form.time_unit for form in self.modes.values() if isinstance(form, SShaped))}
        if len(set(map(standard_unit, units)) - {UNSTATED}) > 1:
            raise RelcoreError(f"The model mixes ages in {quoted(sorted(units))}. Give all the same time_unit.")
        if not self.covariates:
            terms = [term for form in self.modes.values() for term in form.effects]
            object.__setattr__(self, "covariates", covariates_behind(terms))

    def as_table(self) -> pd.DataFrame:
        rows = {mode: (repr(form), mode in self.replacing_modes) for mode, form in self.modes.items()}
        return super().as_table() if self.draw_count else pd.DataFrame(rows, ["form", "replaces the unit"]).T

    def intensity(self, age: ArrayLike, at: Conditions | None = None, *, mode: str | None = None) -> Any:
        """Failures per unit of age, of one mode or of all."""
        hazards = self._hazards(at, self._chosen(mode))
        return _at_ages(age, lambda t: sum(np.exp(hazard.log_intensity(t)) for hazard in hazards))

    def expected_failures(self, age: ArrayLike, at: Conditions | None = None, *, mode: str | None = None) -> Any:
        """The cumulative intensity: failures up to `age`, were the unit never renewed."""
        hazards = self._hazards(at, self._chosen(mode))
        return _at_ages(age, lambda t: sum(hazard.cumulative(t) for hazard in hazards))

    def reliability(self, age: ArrayLike, at: Conditions | None = None) -> Any:
        """The chance that a new unit reaches `age` with no failure of any mode."""
        life = self._life(at, self.modes)
        return _at_ages(age, lambda t: np.exp(life.log_survival(t)))

    def survival(self, age: ArrayLike, at: Conditions | None = None) -> Any:
        """The chance that a new unit reaches `age` with no failure that replaces it."""
        life = self._life(at, self.replacing_modes)
        return _at_ages(age, lambda t: np.exp(life.log_survival(t)))

    def mttf(self, at: Conditions | None = None) -> Any:
        """The mean time to the *first* failure of any mode. It may be infinite."""
        return self._of_life(at, self.modes, lambda life: life.whole[0])

    def median_time_to_failure(self, at: Conditions | None = None) -> Any:
        """The age by which half of all units have had a first failure."""
        return self._of_life(at, self.modes, lambda life: life.quantile(0.5))

    def mean_life(self, at: Conditions | None = None) -> Any:
        """The mean age at which a failure replaces the unit. It may be infinite."""
        return self._of_life(at, self.replacing_modes, lambda life: life.whole[0])

    def median_life(self, at: Conditions | None = None) -> Any:
        """The age by which a failure has replaced half of all units."""
        return self._of_life(at, self.replacing_modes, lambda life: life.quantile(0.5))

    def age_at_failure_chance(self, chance: float, at: Conditions | None = None) -> Array:
        """For each draw, the age by which a failure has replaced this share of units, or else has struck them."""
        return self._life(at, self.replacing_modes or self.modes).quantile(chance)

    def simulate(
        self,
        assets: int | pd.DataFrame,
        until: ArrayLike,
        *,
        records_start: ArrayLike = 0.0,
        replace_at: ArrayLike = np.inf,
        rng: Seed = None,
    ) -> Fleet:
        """The records of simulated assets: a number of them, or a table of their covariates.

        Each asset gets its first unit at time 0 and is watched from `records_start` to `until`. A unit is
        replaced when a replacing mode strikes, or at the age `replace_at`. All three may differ by asset.
        """
        table = assets if isinstance(assets, pd.DataFrame) else pd.DataFrame(index=range(assets))
        values: dict[str, Array] = {}
        table = table.rename(columns=covariate_name)
        for covariate in self.covariates:
            if (column := table.get(covariate_name(covariate.name))) is None:
                raise RelcoreError(f'Give the assets as a DataFrame with the column "{covariate.name}".')
            values.update(zip(covariate.terms, covariate.columns(column).T, strict=True))
        hazards = {
            mode: Hazard(form, form._log_factor(values) + np.zeros(len(table)), form.frailty_variance)
            for mode, form in self.modes.items()
        }
        times = [np.broadcast_to(np.asarray(t, float), len(table)) for t in (records_start, until, replace_at)]
        replacing, lasting = tuple(self.replacing_modes), self.frailty == "asset"
        return simulate_fleet(hazards, replacing, lasting, table, times, self.time_unit, rng)

    @cached_property
    def draw_count(self) -> int | None:
        """How many draws the parameters hold; None for an ordinary model."""
        form = next(iter(self.modes.values()))
        value = getattr(form, next(iter(form.parameters)))
        return len(value) if np.ndim(value) else None

    @cached_property
    def _kept(self) -> dict[str, Any]:
        """Room for integrals that are worth working out only once."""
        return {}

    def take_draws(self, rows: Array | slice) -> Self:
        """The model of these draws."""
        modes = {mode: form._map(lambda v: v[rows] if np.ndim(v) else v) for mode, form in self.modes.items()}
        return replace(self, modes=modes)

    def _chosen(self, mode: str | None) -> list[str]:
        if mode is not None and mode not in self.modes:
            raise RelcoreError(f'The model has no mode "{mode}". Choose from {quoted(self.modes, 20)}.')
        return list(self.modes) if mode is None else [mode]

    def _hazards(self, at: Conditions | None, modes: Iterable[str], *, ending: bool = False) -> list[Hazard]:
        values, forms = term_values(self.covariates, at), [self.modes[mode] for mode in modes]
        return [Hazard(form, form._log_factor(values), form.frailty_variance if ending else 0.0) for form in forms]

    def _life(self, at: Conditions | None, ending: Iterable[str]) -> Life:
        return Life(self._hazards(at, ending, ending=True), [], self.draw_count or 1)

    def _of_life(self, at: Conditions | None, ending: Iterable[str], answer: Callable[[Life], Array]) -> Any:
        life = self._life(at, ending)
        with np.errstate(all="ignore"):
            result = answer(life) if life.ending else np.full(life.rows, np.inf)
        return result if self.draw_count else float(result[0])


def _at_ages(age: ArrayLike, answer: Callable[[Array], Any]) -> Any:
    ages = np.asarray(age, float)
    if not (ages >= 0).all():
        raise RelcoreError("An age is negative or missing. Give ages from 0 up.")
    with np.errstate(all="ignore"):
        result = np.asarray(answer(ages))
    result = result[..., 0] if result.ndim and not ages.ndim else result
    return result if result.ndim else float(result)
