"""Simulated sites whose best plan is known, written as raw exports. Nothing here uses Relcore.

site = draw_site(np.random.default_rng(0), planned_share=0.3)
export = as_export(site, np.random.default_rng(1), in_words=True)
"""

from calibration.sites.export import as_export
from calibration.sites.groups import PLANNED_COST_SHARE, Group, Site, draw_site

__all__ = ["PLANNED_COST_SHARE", "Group", "Site", "as_export", "draw_site"]
