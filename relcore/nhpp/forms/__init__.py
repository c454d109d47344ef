"""The ways in which a failure rate may change with age. A new form is one file and one entry here."""

from relcore.core.errors import require_one_of
from relcore.nhpp.forms.base import AgeScale, Form
from relcore.nhpp.forms.constant import ConstantRate
from relcore.nhpp.forms.log_linear import LogLinear
from relcore.nhpp.forms.power_law import PowerLaw
from relcore.nhpp.forms.s_shaped import SShaped
from relcore.nhpp.forms.s_shaped_free import SShapedFree

__all__ = ["FORMS", "AgeScale", "ConstantRate", "Form", "LogLinear", "PowerLaw", "SShaped", "SShapedFree"]

FORMS: dict[str, type[Form]] = {form.name: form for form in (ConstantRate, PowerLaw, LogLinear, SShaped, SShapedFree)}


def form_named(name: str) -> type[Form]:
    require_one_of("form", name, FORMS)
    return FORMS[name]
