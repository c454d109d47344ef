"""Every analysis, in the order of a report. A saved study refers to them by these keys."""

from relcore.sections.covariate_fit import effects, frailty, prediction
from relcore.sections.forecast import backtest, due, failures
from relcore.sections.life_data import curves, distributions, life, running
from relcore.sections.life_data.groups import life_groups
from relcore.sections.losses import jack_knife, months, pareto
from relcore.sections.losses.parts import parts
from relcore.sections.maintainability import repair_effects, repair_groups, repair_models, repair_times
from relcore.sections.nhpp_fit import ageing, forms, groups, restoring
from relcore.sections.pm_optimization import budget, cost_ratio, replacement, scenarios, sensitivity
from relcore.sections.pm_optimization.advised.candidates import candidates
from relcore.sections.rate_comparison import rate_components, rate_pictures, rate_trial, rates
from relcore.sections.section import Analysis
from relcore.sections.site_plan import carrying_out
from relcore.sections.site_plan.plan import site_plan
from relcore.sections.site_plan.scenarios import plan_scenarios
from relcore.sections.trend_tests import change, trend
from relcore.sections.upload import account

ANALYSES: dict[str, Analysis] = {
    "site_plan": site_plan,
    "cash_flow": carrying_out.cash_flow,
    "schedule": carrying_out.schedule,
    "plan_costs": carrying_out.plan_costs,
    "plan_scenarios": plan_scenarios,
    "replacement": replacement.replacement,
    "cost_ratio": cost_ratio.cost_ratio,
    "budget": budget.budget,
    "sensitivity": sensitivity.sensitivity,
    "candidates": candidates,
    "scenarios": scenarios.scenarios,
    "forecast": failures.coming_failures,
    "spares": failures.spares,
    "due": due.due,
    "backtest": backtest.looking_back,
    "losses": pareto.losses,
    "jack_knife": jack_knife.jack_knife,
    "losses_by_month": months.losses_by_month,
    "life": life.life,
    "life_distributions": distributions.distributions,
    "life_curves": curves.curves,
    "life_groups": life_groups,
    "life_left": running.running_units,
    "trend": trend.trend,
    "change": change.change,
    "ageing": ageing.ageing,
    "groups": groups.group_curves,
    "forms": forms.form_choice,
    "repair_restores": restoring.repair_restores,
    "overhaul_restores": restoring.overhaul_restores,
    "effects": effects.effects,
    "frailty": frailty.frailty,
    "prediction": prediction.prediction,
    "repair_times": repair_times.repair_times,
    "repair_effects": repair_effects.repair_effects,
    "repair_conditions": repair_effects.side_by_side,
    "repair_models": repair_models.repair_models,
    "repair_groups": repair_groups.repair_groups,
    "rates": rates.rates,
    "rate_pictures": rate_pictures.rate_pictures,
    "rate_components": rate_components.rate_components,
    "rate_trial": rate_trial.rate_trial,
    "parts": parts,
    "data": account.data_account,
}
