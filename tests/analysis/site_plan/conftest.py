import pytest

import relcore as rc
from tests.analysis.site_plan.logs import SHARE, reading


@pytest.fixture(scope="session")
def site():
    return reading()


@pytest.fixture(scope="session")
def plan(site):
    return rc.site_plan(site, planned_cost_share=SHARE, rng=0)
