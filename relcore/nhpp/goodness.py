"""The Cramér-von Mises test of an intensity form, given each system's number of failures."""

from dataclasses import dataclass

import numpy as np

from relcore.core.arrays import Array, Seed, blocks
from relcore.core.errors import RelcoreError
from relcore.core.newton import Derivatives, differences, maximise
from relcore.nhpp.forms import Clock, Form, PowerLaw
from relcore.records.fleet import Fleet
from relcore.records.systems import Systems, conditional_systems

# The null law has all but settled by this many failures, so larger fleets simulate a sample of theirs.
MOST_SIMULATED = 200
MOST_STRETCHES = 100
MOST_SEARCHED = 2000  # Many starts are tried on so many failures, and only the best on all.


@dataclass(frozen=True)
class Goodness:
    statistic: float
    pvalue: float
    failures: int
    shape: float
    """The power law's shape given the counts: unbiased where every watch starts from new. Else NaN."""


def goodness_of_fit(fleet: Fleet, mode: str | None, form: type[Form], simulations: int, rng: Seed) -> Goodness:
    parts = [
        _Part(systems, form, Clock.of(systems.age, systems.exit.max(), fleet.time_unit))
        for systems in conditional_systems(fleet, mode)
        if len(systems.age) > len(form.starts[0])
    ]
    failures, fewest = sum(len(part.systems.age) for part in parts), 2 + len(form.starts[0])
    if failures < fewest:
        raise RelcoreError(
            f"A test of the {form.title} form needs {fewest} failures within a watch, not counting one that "
            "ends it. Merge modes, or add records."
        )
    if not 20 <= simulations <= 1_000_000:
        raise RelcoreError(f"simulations is {simulations}. Give 20 to 1,000,000.")
    generator = np.random.default_rng(rng)
    with np.errstate(all="ignore"):
        observed = [part.observed() for part in parts]
        statistic = float(_statistic(np.hstack([fractions for fractions, _ in observed]))[0])
        share = min(1, MOST_SIMULATED / failures)
        samples = [(part.sample(share), bends) for part, (_, bends) in zip(parts, observed, strict=True)]
        exceeded = 0
        for block in blocks(simulations, sum(len(part.systems.age) for part, _ in samples)):
            rows = block.stop - block.start
            null = _statistic(np.hstack([part.simulated(bends, rows, generator) for part, bends in samples]))
            exceeded += int((~(null < statistic)).sum())
    if not np.isfinite(statistic):
        raise RelcoreError(f"The {form.title} form cannot be fitted to these failures, so it cannot be tested.")
    shape = float(np.exp(observed[0][1].item())) if form is PowerLaw and len(parts) == 1 else np.nan
    return Goodness(statistic, (exceeded + 1) / (simulations + 1), failures, shape)


def _statistic(fractions: Array) -> Array:
    n = fractions.shape[1]
    return 1 / (12 * n) + ((np.sort(fractions, axis=1) - (np.arange(n) + 0.5) / n) ** 2).sum(axis=1)


class _Part:
    """Systems that share one set of bends."""

    def __init__(self, systems: Systems, form: type[Form], clock: Clock) -> None:
        self.systems, self.form, self.clock = systems, form, clock
        self.from_new = form is PowerLaw and len(systems.entry) == len(systems.starts) and not systems.entry.any()

    def observed(self) -> tuple[Array, Array]:
        """The failures' fractions under the fitted form, as one row, and the fitted bends."""
        systems = self.systems
        if self.from_new:
            fractions, shape = _unbiased(np.log(systems.age / systems.exit[systems.stretch])[None])
            return fractions, np.log(shape)
        starts = np.array(self.form.starts, float)
        if len(starts) > 1 and len(systems.age) > 2 * MOST_SEARCHED:
            starts = self.sample(MOST_SEARCHED / len(systems.age)).observed()[1]
        bends, values = self._refit(np.tile(systems.age, (len(starts), 1)), starts, 1e-6, 60)
        bends = bends[[np.nan_to_num(values, nan=-np.inf).argmax()]]
        return self._fractions(bends, systems.age[None], systems.stretch[None]), bends

    def sample(self, share: float) -> "_Part":
        """A share of the failures, evenly spread, with a watch of many steps in size coarsened."""
        systems, n = self.systems, len(self.systems.age)
        kept = np.zeros(n, bool)
        kept[np.linspace(0, n - 1, min(n, max(5, round(share * n)))).round().astype(int)] = True
        systems = systems.keeping(kept)
        if len(systems.starts) == 1 and len(systems.entry) > MOST_STRETCHES:
            first = np.unique(np.linspace(0, len(systems.entry) - 1, MOST_STRETCHES).astype(int))
            entry, exit_ = systems.entry[first], np.maximum.reduceat(systems.exit, first)
            at_risk = np.add.reduceat(systems.at_risk * (systems.exit - systems.entry), first) / (exit_ - entry)
            stretch = np.searchsorted(first, systems.stretch, "right") - 1
            systems = Systems(0 * first, entry, exit_, at_risk, systems.age, stretch)
        return _Part(systems, self.form, self.clock)

    def simulated(self, bends: Array, rows: int, generator: np.random.Generator) -> Array:
        """Fractions of samples drawn from the fitted form, each under its own refit."""
        systems = self.systems
        uniform = 1 - generator.random((rows, len(systems.age)))
        if self.from_new:
            return _unbiased(np.log(uniform))[0]
        if not bends.size:
            return uniform
        curve = self.form._bent(bends, self.clock)
        low, high = curve.cumulative(systems.entry)[0], curve.cumulative(systems.exit)[0]
        mass = systems.at_risk * (high - low)
        share = mass / systems.totals(mass)[systems.system]
        reach, target = np.cumsum(share), systems.owner + uniform  # each system spans one unit of `reach`
        stretch = np.searchsorted(reach, target).clip(max=len(reach) - 1)
        ages = curve.age_at(high[stretch] - (reach[stretch] - target) / share[stretch] * (high - low)[stretch])
        ages = ages.clip(systems.entry[stretch], systems.exit[stretch])
        refitted, _ = self._refit(ages, bends.repeat(rows, axis=0), 1e-2, 15)
        return self._fractions(refitted, ages, stretch)

    def _refit(self, ages: Array, start: Array, tolerance: float, steps: int) -> tuple[Array, Array]:
        """Maximise Σ ln λ(age) - Σ failures · ln(expected failures) for each row of ages."""
        systems = self.systems

        def objective(points: Array, rows: Array) -> Derivatives:
            own = ages[rows]

            def log_likelihood(bends: Array) -> Array:
                curve = self.form._bent(bends, self.clock)
                mass = systems.at_risk * (curve.cumulative(systems.exit) - curve.cumulative(systems.entry))
                return curve.log_intensity(own).sum(axis=1) - np.log(systems.totals(mass)) @ systems.failures

            return differences(log_likelihood, points)

        maxima = maximise(objective, start, tolerance=tolerance, steps=steps)
        return maxima.points, maxima.values

    def _fractions(self, bends: Array, ages: Array, stretch: Array) -> Array:
        curve = self.form._bent(bends, self.clock)
        low, high = curve.cumulative(self.systems.entry), curve.cumulative(self.systems.exit)
        return self.systems.fractions(low, high, curve.cumulative(ages), stretch)


def _unbiased(logs: Array) -> tuple[Array, Array]:
    """Crow's transform of ln(age / end of watch), whose null law depends on the number of failures alone."""
    shape = (logs.shape[1] - 1) / -logs.sum(axis=1, keepdims=True)
    return np.exp(shape * logs), shape
