from dataclasses import replace

import pytest

from calibration.site_plan import KINDS, plan_for
from relcore.analysis.site_plan.luck import Wear, luck_of

NONE = Wear(is_tested=True, weight=0, clear_weight=0, saving=0, avoided=0, drawn_saving=0, variance=0)


def worn(weight, saving=0.3, error=0.02):
    return Wear(True, weight, clear_weight=weight, saving=saving, avoided=0.8, drawn_saving=saving, variance=error**2)


@pytest.mark.parametrize(("wearing", "sound"), [(0, 0), (0, 48), (20, 20), (30, 8)])
def test_the_other_groups_set_the_odds_by_laplaces_rule_of_succession(wearing, sound):
    untested = replace(NONE, is_tested=False)
    others = [worn(1) for _ in range(wearing)] + [NONE for _ in range(sound)]
    odds = 19 * (wearing + 1) / (sound + 1)
    assert luck_of([worn(0.95), untested, *others])[0].chance_of_wear == pytest.approx(odds / (1 + odds), rel=1e-3)


def test_the_largest_saving_is_discounted_as_far_as_it_is_unsure():
    others = [worn(1, saving) for saving in (0.25, 0.3, 0.3, 0.35, 0.28, 0.32)]
    sure, unsure = (luck_of([worn(1, 0.6, error), *others])[0].strength for error in (0.01, 0.2))
    assert sure > 0.99
    assert 1 - (0.6 - 0.3) / 0.8 < unsure < 0.75


def test_where_nothing_wears_planned_work_is_stopped_and_none_is_started():
    site, plan = plan_for(KINDS["Nothing wears, with planned work on half"], 2)
    assert (plan.table["action"] == "replace").mean() <= 0.05
    assert plan.saving == pytest.approx(sum(group.cost_today - group.least_cost for group in site.groups), rel=0.15)
