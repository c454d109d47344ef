"""How often each kind of work falls due in the long run, against the planned age. This is a `LongRun`."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from relcore.core.arrays import Array
from relcore.core.life import LifeIntegrals, MeanFunction
from relcore.virtual_age.mean_function import Cubics, final_rate
from relcore.virtual_age.mode import Ageing
from relcore.virtual_age.paths import Plan, steady_rates, work_within

_SCAN = np.concatenate([np.arange(-14, -4, 0.5), np.arange(-4, 2.5, 0.125), np.arange(2.5, 12, 0.5), [13, 16, 20, 30]])
"""The log ages, relative to the typical age, at which a best age is sought."""

_FOLLOWED = np.concatenate([[-9, -7, -5.5, -4.5, -3.8, -3.2], np.linspace(-2.7, 0, 16)])
"""The log ages, relative to the oldest, at which histories are followed."""

FAILURES_FOLLOWED = 12
"""With more failures than this between two planned jobs, a history holds too few of those jobs for an average."""

CUMULATIVE_FOLLOWED = 9
"""Only one unit in thousands outlives this cumulative hazard, so a later planned age is as good as none."""

LEAST_GAIN = 0.005
"""The histories cannot show that a plan prevents a smaller share of the failures than this."""


class PlannedWork:
    """The kinds of work are the planned job and then the plan's modes, whose mean functions from new are `curves`."""

    def __init__(self, plan: Plan, curves: Sequence[MeanFunction]) -> None:
        self._plan = plan
        self._curves = curves

    def __call__(self, age: Array) -> Array:
        if self._plan.any_clock or self._plan.replacing:
            return self._together(age)
        return np.array([1 / age, *(rate(age) for rate in self._apart)])

    @cached_property
    def log_ages(self) -> Array:
        return np.log(np.min([mode.scale for mode in self._plan.modes], axis=0)) + _SCAN

    @cached_property
    def never(self) -> Array:
        plan = self._plan
        if plan.replacing:
            rows = len(plan.modes[0].shape)
            length, *failures = LifeIntegrals(
                self._curves[: plan.replacing], self._curves[plan.replacing :], rows
            ).whole
            rates = np.array(failures) / length
        else:
            rates = np.array([final_rate(mode)[:, 0] for mode in plan.modes])
        return np.concatenate([np.zeros_like(rates[:1]), rates])

    def within(self, age: float, horizon: float) -> Array:
        plan = self._plan
        if plan.replacing or (age < horizon and (plan.any_clock or not self._overhauls_renew)):
            return work_within(plan, age, horizon)
        rows = len(plan.modes[0].shape)
        jobs = np.ceil(horizon / age) - 1 if age < horizon else 0
        whole = min(age, horizon)
        ages = np.tile([whole, horizon - jobs * whole], (rows, 1))
        return np.array([np.full(rows, jobs), *(curve.cumulative(ages) @ [jobs, 1] for curve in self._curves)])

    @property
    def _overhauls_renew(self) -> bool:
        return all(mode.overhaul_renews for mode in self._plan.modes)

    @cached_property
    def _apart(self) -> list[Callable[[Array], Array]]:
        """Where planned jobs come at fixed intervals, each mode runs its own course."""
        return [
            _FixedInterval(mode, curve, never)
            for mode, curve, never in zip(self._plan.modes, self._curves, self.never[1:], strict=True)
        ]

    @cached_property
    def _together(self) -> "_Followed":
        plan = self._plan
        restarting = plan.modes if plan.any_clock else plan.modes[: plan.replacing]
        oldest = np.min([mode.age_at(np.array(CUMULATIVE_FOLLOWED)) for mode in restarting], axis=0)
        return _Followed(plan, oldest, self.never)


class _FixedInterval:
    """One mode's rate of failures, against the interval between planned jobs."""

    def __init__(self, mode: Ageing, curve: MeanFunction, never: Array) -> None:
        self._mode = mode
        self._curve = curve
        self._followed = None
        if not mode.overhaul_renews and not mode.is_minimal:
            ages = mode.scale * np.exp(_SCAN)
            few_enough = curve.cumulative(ages) <= FAILURES_FOLLOWED
            oldest = np.where(few_enough, ages, ages[:, :1]).max(axis=1, keepdims=True)
            # What overhauls leave behind brings the failures on sooner.
            oldest *= (1 - mode.overhaul_keeps * mode.repair_keeps).clip(0.1)
            self._followed = _Followed(Plan([mode], 0, any_clock=False), oldest, np.array([0 * never, never]))

    def __call__(self, age: Array) -> Array:
        mode = self._mode
        if self._followed:
            return self._followed(age)[1]
        if mode.overhaul_renews:
            return self._curve.cumulative(age) / age
        # With minimal repairs the virtual age before an overhaul settles at the interval over the share restored.
        keeps = mode.overhaul_keeps
        settled = mode.cumulative(age / (1 - keeps)) * (1 - keeps**mode.shape) / age
        return np.where(keeps < 1, settled, final_rate(mode))


class _Followed:
    """Rates from histories at a grid of planned ages up to `oldest`, beyond which they approach those of `never`."""

    def __init__(self, plan: Plan, oldest: Array, never: Array) -> None:
        ages = oldest * np.exp(_FOLLOWED)
        followed = steady_rates(plan, np.hstack([ages, np.full_like(oldest, np.inf)]))
        planned_share = followed[0, :, :-1] * ages
        rates = followed[1:, :, :-1]
        self._never = never[1:, :, None]
        self._steady = (self._never > 0) & np.isfinite(self._never)
        self._restarts = plan.any_clock or plan.replacing > 0
        if self._restarts:
            # The rarer planned jobs get, the more of their error the histories share with those that have none.
            correction = np.where(self._steady, self._never / followed[1:, :, -1:], 1)
            rates = rates * correction ** (1 - planned_share).clip(0)

        self._oldest = oldest
        self._shapes = np.array([mode.shape for mode in plan.modes])
        self._planned = Cubics(_FOLLOWED, planned_share, first_slope=0, last_slope=0)
        logs = np.log(rates.clip(np.finfo(float).tiny))
        self._failures = [
            Cubics(_FOLLOWED, own, first_slope=shape - 1, last_slope=np.diff(own[:, -2:]) / np.diff(_FOLLOWED[-2:]))
            for own, shape in zip(logs, self._shapes, strict=True)
        ]

    def __call__(self, age: Array) -> Array:
        relative = np.log(age / self._oldest)
        inside = np.minimum(relative, 0)
        beyond = relative - inside
        share, _ = self._planned(inside)
        rates = np.exp([curve(inside)[0] for curve in self._failures])
        rates = np.where(rates > (1 - LEAST_GAIN) * self._never, np.maximum(rates, self._never), rates)
        fading = np.exp(-beyond)
        settling = self._never + (rates - self._never) * fading
        rates = np.where(self._steady, settling, rates * np.exp((self._shapes - 1) * beyond))
        # Without wear no planned job can save a failure, whatever is left of chance in the histories.
        rates = np.where((self._shapes <= 1).all(axis=0), np.maximum(rates, self._never), rates)
        planned = share.clip(0) * (fading if self._restarts else 1) / age
        return np.concatenate([planned[None], rates])
