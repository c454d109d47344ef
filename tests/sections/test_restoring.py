import pytest

import relcore as rc
from relcore.sections.catalogue import ANALYSES
from tests.helpers import reference


@pytest.mark.parametrize(("key", "share"), [("repair_restores", 0.546919), ("overhaul_restores", 0.851641)])
def test_the_engines_show_what_their_repairs_and_overhauls_restore(key, share, monkeypatch):
    path = reference("fleets/offroad_engines_with_pm.csv")
    section = ANALYSES[key](rc.open_study(path, freeze="last_event"))
    assert f"takes away about {share:.0%} of the age" in section.verdict
    monkeypatch.chdir(path.parent)
    scope = {}
    exec(section.python, scope)
    assert [*scope["figures"].values(), section.figures[0].value] == pytest.approx([share, share], rel=1e-3)


def test_too_few_repairs_get_no_share():
    section = ANALYSES["repair_restores"](rc.Study.of_example("flowmeter_location"))
    assert section.verdict == "These records cannot tell what a repair restores."
    assert not section.figures
