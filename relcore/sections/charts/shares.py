"""Shares with their intervals, a row for each, on an axis from 0 to 100%."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from relcore.sections.charts.base import Colours, Spec, colour, rows_in_order, safe_title, specification
from relcore.sections.parts import Chart

TOOLTIPS = {"x": "Estimate", "lower": "Lower limit", "upper": "Upper limit"}


def share_intervals(title: str, rows: pd.DataFrame, x_title: str, colours: Mapping[str, str], *, caption: str) -> Chart:
    """`rows` has `label, series, x, lower, upper`."""
    design = _Shares(safe_title(x_title), tuple(colours.items()))
    return Chart(title=title, spec=specification(design, {"rows": rows}, height=130 + 40 * len(rows)), caption=caption)


@dataclass(frozen=True)
class _Shares:
    x_title: str
    colours: Colours

    def layers(self) -> list[Spec]:
        ticks = {"format": "~%", "tickCount": 5, "grid": True}
        along = {"type": "quantitative", "title": self.x_title, "scale": {"domain": [0, 1]}, "axis": ticks}
        row = {
            "y": rows_in_order(),
            "color": colour(self.colours, with_legend=False),
            "tooltip": [
                {"field": field, "type": "quantitative", "title": title, "format": ".0%"}
                for field, title in TOOLTIPS.items()
            ],
        }
        interval = {"x": along | {"field": "lower"}, "x2": {"field": "upper"}}
        dot = {"x": along | {"field": "x"}}
        return [
            {"data": {"name": "rows"}, "mark": {"type": "rule", "strokeWidth": 3}, "encoding": interval | row},
            {"data": {"name": "rows"}, "mark": {"type": "circle", "size": 140, "opacity": 1}, "encoding": dot | row},
        ]
