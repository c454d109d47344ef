"""Every analysis, in the order of a report. A saved study refers to them by these keys."""

from relcore.sections import (
    ageing,
    budget,
    data,
    effects,
    forms,
    frailty,
    groups,
    prediction,
    replacement,
    scenarios,
    sensitivity,
    trend,
)
from relcore.sections.section import Analysis

ANALYSES: dict[str, Analysis] = {
    "replacement": replacement.replacement,
    "budget": budget.budget,
    "sensitivity": sensitivity.sensitivity,
    "scenarios": scenarios.scenarios,
    "trend": trend.trend,
    "ageing": ageing.ageing,
    "groups": groups.group_curves,
    "forms": forms.form_choice,
    "effects": effects.effects,
    "frailty": frailty.frailty,
    "prediction": prediction.prediction,
    "data": data.data_account,
}
