"""A study's advice: assessed once for its records, and then priced at any costs."""

from typing import Any

from relcore.analysis.advice.assessment import Assessment, assess
from relcore.analysis.advice.result import Advice, advice_from
from relcore.nhpp.forms import FORMS
from relcore.policy.costs import Costs
from relcore.records.fleet import Fleet
from relcore.records.lifetimes import Lifetimes
from relcore.study.cache import SEED
from relcore.study.life_fit import has_lives, plans_from_lives
from relcore.study.request import Request
from relcore.study.study import Study


class Advised:
    """`options` are the arguments of `advise`. Further work can build on `request`, which gives the assessment."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.options = _options(study)
        self.request = Request(_assessment, **self.options)

    @property
    def records(self) -> Fleet | Lifetimes:
        return _records(self.study)

    @property
    def assessment(self) -> Assessment:
        return self.study.result(self.request)

    def advice(self, costs: Costs) -> Advice:
        return advice_from(self.assessment, costs)

    @property
    def records_python(self) -> str:
        """The lines that make `records`."""
        name = "fleet" if isinstance(self.records, Fleet) else "lifetimes"
        return f"{self.study.python(name)}\nrecords = {name}"

    @property
    def arguments_python(self) -> str:
        """What follows the records and the costs in a call of `advise`."""
        return "".join(f"{name}={value!r}, " for name, value in self.options.items()) + f"rng={SEED}"


def rests_on_advice(study: Study) -> bool:
    """Decisions and forecasts do, unless the user chose the papers' model or formula, or one life distribution."""
    settings = study.settings
    if settings.advice.basis == "papers" or settings.terms.formula == "published":
        return False
    return not (settings.life.plan_from and has_lives(study))


def _records(study: Study) -> Fleet | Lifetimes:
    return study.lifetimes if plans_from_lives(study) else study.fleet


def _options(study: Study) -> dict[str, Any]:
    """What the user has stated. A name that the records do not hold is passed over."""
    settings = study.settings
    records = _records(study)
    options: dict[str, Any] = {}
    if settings.advice.by in records.covariates:
        options["by"] = settings.advice.by
    if settings.covariates is not None:
        options["covariates"] = [name for name in settings.covariates if name in records.covariates]
    forms = {mode: form for mode, form in settings.forms.items() if mode in records.modes and form in FORMS}
    if settings.advice.repair:
        options["repair"] = settings.advice.repair
    if forms and settings.advice.repair in (None, "minimal"):
        options["form"] = forms
    return options


def _assessment(study: Study, /, **options: Any) -> Assessment:
    return assess(_records(study), rng=SEED, **options)
