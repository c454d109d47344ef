"""A study's constant failure rates."""

from typing import cast

from relcore.core.errors import RelcoreError
from relcore.rates.compare import parts_of, three_rates
from relcore.rates.estimate import RateEstimate
from relcore.rates.hierarchical import HierarchicalRate
from relcore.rates.priors import GammaHyperprior, HandbookPrior, Prior
from relcore.records.counts import Counts
from relcore.records.fleet import Fleet
from relcore.records.units import DAYS_IN
from relcore.study.study import Study

MOST_COMPONENTS = 100


def paper_prior(time_unit: str) -> GammaHyperprior:
    """The one that gives the paper's figures, which is stated in hours."""
    return GammaHyperprior((1e-4, 1e-4), (1e-4, 1e-4 * 24 * DAYS_IN.get(time_unit, 1 / 24)))


def groupings(fleet: Fleet) -> list[str]:
    """The covariates whose values could name components."""
    return [name for name in fleet.covariates if 1 < fleet.windows[name].nunique() <= MOST_COMPONENTS]


class RateFit:
    """`component` is the one in focus, and `rates` holds its estimates by method."""

    def __init__(self, study: Study) -> None:
        self.study, self.settings = study, study.settings.rates
        counts, fleet, settings = study.counts, study.reading.fleet, self.settings
        self.data: Counts | Fleet = fleet or counts
        self.unit = counts.time_unit
        self.source = settings.source if fleet and settings.source in ("unit", *fleet.covariates) else "asset"
        self.components = settings.components if fleet and settings.components in ("mode", *groupings(fleet)) else None
        self.parts = study.remember(("parts", self.components), lambda: parts_of(self.data, self.components))
        self.component = settings.component if settings.component in self.parts else next(iter(self.parts))
        self.part = self.parts[self.component]

    @property
    def prior(self) -> Prior | None:
        settings = self.settings
        if settings.prior != "handbook":
            return paper_prior(self.unit) if settings.prior == "paper" else None
        if settings.handbook_rate is None:
            raise RelcoreError("Enter the handbook's failure rate, or choose another prior.")
        return HandbookPrior(settings.handbook_rate, settings.handbook_factor)

    @property
    def key(self) -> tuple[object, ...]:
        return self.source, self.components, self.component, self.prior

    @property
    def rates(self) -> dict[str, RateEstimate]:
        return self.study.remember(("rates", *self.key), lambda: three_rates(self.part, self.source, self.prior))

    @property
    def hbm(self) -> HierarchicalRate:
        return cast(HierarchicalRate, self.rates["HBM"])

    @property
    def true_rates(self) -> dict[str, float]:
        """Those entered, or else those in a column of the counts named for them."""
        table = self.study.counts.table
        named = [name for name in table if name.lower().replace("_", " ").startswith(("true rate", "real rate"))]
        filed = table.groupby("component")[named[0]].first().dropna() if named and "component" in table else {}
        rates = {**dict(filed), **self.settings.true_rates}
        return {name: float(rate) for name, rate in rates.items() if name in self.parts and not isinstance(rate, str)}

    @property
    def python(self) -> str:
        """Leaves all the data in `data`, the component's in `part`, and the arguments that pick it in `which`."""
        kind, (_, component) = "fleet" if isinstance(self.data, Fleet) else "counts", self.part
        grouped = self.components not in (None, "mode")
        part = f"{{str(k): v for k, v in data.groups({self.components!r}).items()}}[{self.component!r}]"
        return (
            f"{self.study.python(kind)}\ndata = {kind}\nprior = {'rc.' * bool(self.prior)}{self.prior!r}\n"
            f"part, which = {part if grouped else 'data'}, {{'component': {component!r}}}\n"
            f"hbm = rc.hierarchical_rate(part, prior, by={self.source!r}, **which)"
        )
