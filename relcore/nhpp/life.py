"""Integrals over a unit's life, for many draws of a model at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from relcore.core.arrays import Array, keys
from relcore.nhpp.forms.base import Form, Parameter

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_SCAN = np.arange(-40.0, 61.0)  # Log ages about the typical one.
_WIDEST_PANEL = 2.5
_MOST_PANELS = 400
_LEVEL = 1e-9  # A log slope below this is no growth at all.


@dataclass(frozen=True)
class Hazard:
    """One mode under fixed conditions. With a variance, the rate among the survivors of a gamma frailty."""

    form: Form
    log_factor: Parameter
    variance: Parameter = 0.0

    def cumulative(self, age: Array) -> Array:
        plain = np.exp(self.log_factor) * self.form.cumulative(age)
        if not np.any(self.variance):
            return plain
        variance = np.maximum(self.variance, 1e-12)
        return np.log1p(variance * plain) / variance

    def log_intensity(self, age: Array) -> Array:
        plain = self.log_factor + self.form.log_intensity(age)
        return plain - self.variance * self.cumulative(age) if np.any(self.variance) else plain

    @property
    def typical_age(self) -> Array:
        """Where one failure is expected, or half of all that ever will be."""
        half = self.form.cumulative(np.array(1e150)) / 2
        return self.form.age_at(np.minimum(np.exp(-self.log_factor), half))


class Life:
    """A life that `ending` failures end and `repaired` ones do not. Every array has one row for each draw.

    Integrals are Gauss-Legendre sums in log age, on panels that narrow wherever a mean function passes
    through the values that matter. Beyond the last panel an integrand goes on as the power of age it ends with.
    Call its methods with NumPy's floating-point warnings off: far ages overflow, harmlessly.
    """

    def __init__(self, ending: Sequence[Hazard], repaired: Sequence[Hazard], rows: int) -> None:
        self.ending, self.repaired, self.rows = ending, repaired, rows

    def log_survival(self, age: Array) -> Array:
        return -sum((hazard.cumulative(age) for hazard in self.ending), np.zeros_like(age))

    def until(self, age: Array) -> Array:
        """Up to each finite age: the mean time alive, then the mean failures of each ending and repaired mode."""
        logs, edges = np.log(age), self.edges
        row = np.arange(self.rows)[:, None]
        panel = np.searchsorted(keys(row + 0 * edges, edges).ravel(), keys(row + 0 * logs, logs))
        panel = (panel - 1 - row * edges.shape[1]).clip(0)
        within = self.at_edges[:, row, panel] + self._panels(edges[row, panel], logs)
        return np.where(logs < edges[:, :1], self._young(age), within)

    @cached_property
    def whole(self) -> Array:
        """The same over the whole life; infinite where the integral is."""
        before, last = np.moveaxis(self._log_integrands(self.edges[:, -1:] + np.array([-1, 0])), -1, 0)
        decay = before - last
        tail = np.where(decay > _LEVEL, np.exp(last) / decay, np.inf)
        return self.at_edges[..., -1] + np.where(np.isfinite(last), tail, 0)

    @cached_property
    def final_rates(self) -> Array:
        """Each mode's intensity in the end: 0, a constant or infinite."""
        far = np.exp(self.edges[:, -1:] + np.array([-1, 0]))
        before, last = np.moveaxis(np.array([h.log_intensity(far) for h in (*self.ending, *self.repaired)]), -1, 0)
        return np.select([last - before > _LEVEL, last - before > -_LEVEL], [np.inf, np.exp(last)], 0)

    def quantile(self, share: float) -> Array:
        """The age by which this share of lives has ended."""
        low, high = self.edges[:, :1], self.edges[:, -1:]
        for _ in range(55):
            middle = (low + high) / 2
            ended = self.log_survival(np.exp(middle)) <= np.log1p(-share)
            low, high = np.where(ended, low, middle), np.where(ended, middle, high)
        return np.where(high < self.edges[:, -1:], np.exp(high), np.inf)[:, 0]

    @cached_property
    def edges(self) -> Array:
        """The log ages between panels."""
        typical = np.min([np.broadcast_to(h.typical_age, (self.rows, 1)) for h in self.ending or self.repaired], 0)
        scan = np.log(typical).clip(-400, 400) + _SCAN
        need = np.full((self.rows, len(_SCAN) - 1), 1 / _WIDEST_PANEL)
        for hazards in filter(None, (self.ending, self.repaired)):
            logs = np.log(sum(hazard.cumulative(np.exp(scan)) for hazard in hazards)).clip(-700, 700)
            matters = (logs[:, 1:] > -14) & (logs[:, :-1] < 10)
            need = np.maximum(need, np.diff(logs).clip(max=_MOST_PANELS / 2) * matters)
        progress = np.cumsum(np.column_stack([np.zeros(self.rows), need]), axis=1)
        panels = int(min(np.quantile(progress[:, -1], 0.9), _MOST_PANELS)) + 1
        offset = 2 * np.arange(self.rows)[:, None]  # keeps the rows apart, so that one look-up serves all
        shares = progress / progress[:, -1:]
        return np.interp(np.linspace(0, 1, panels + 1) + offset, (shares + offset).ravel(), scan.ravel())

    @cached_property
    def at_edges(self) -> Array:
        parts = [self._young(np.exp(self.edges[:, :1])), self._panels(self.edges[:, :-1], self.edges[:, 1:])]
        return np.cumsum(np.concatenate(parts, axis=-1), axis=-1)

    def _young(self, age: Array) -> Array:
        ended = [-np.expm1(-hazard.cumulative(age)) for hazard in self.ending]
        return np.array([age, *ended, *(hazard.cumulative(age) for hazard in self.repaired)])

    def _log_integrands(self, logs: Array) -> Array:
        age = np.exp(logs)
        alive = logs + self.log_survival(age)
        each = [alive + hazard.log_intensity(age) for hazard in (*self.ending, *self.repaired)]
        return np.fmax([alive, *each], -np.inf)

    def _panels(self, start: Array, stop: Array) -> Array:
        half = (stop - start) / 2
        nodes = ((start + half)[..., None] + half[..., None] * _NODES).reshape(self.rows, -1)
        values = np.exp(self._log_integrands(nodes).clip(-700, 700))
        return values.reshape(-1, *half.shape, len(_NODES)) @ _WEIGHTS * half
