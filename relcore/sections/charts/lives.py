"""Each unit's life as a line, for lives that are known only from inspections."""

from dataclasses import dataclass

import altair as alt
import numpy as np
import pandas as pd

from relcore.records.lifetimes import Lifetimes
from relcore.records.units import UNSTATED
from relcore.sections.charts.base import MODE_COLOURS, axis, colour, layer, safe_title, specification
from relcore.sections.parts import Chart

MOST_BANDS = 400
"""A chart has no more pixels than this from top to bottom."""

WORKING = "Known to work"
FAILED_BETWEEN = "Failed somewhere in here"
FAILED_AT = "Failed at this age"
COLOURS = {WORKING: MODE_COLOURS[5], FAILED_BETWEEN: MODE_COLOURS[1], FAILED_AT: MODE_COLOURS[3]}


def lives_chart(lives: Lifetimes) -> Chart:
    bands = _bands(lives)
    failed = bands[bands["failed"]]
    exact = failed["lower"] == failed["upper"]
    working = bands.assign(series=WORKING, x=bands["entry"], right=bands["lower"])
    between = failed[~exact].assign(series=FAILED_BETWEEN, x=failed["lower"], right=failed["upper"])
    stretches = pd.concat([working, between]).dropna(subset="series").query("right > x")
    marks = failed[exact].assign(series=FAILED_AT)
    datasets = {
        "stretches": stretches[["series", "x", "right", "bottom", "top", "count"]],
        "marks": marks[["series", "lower", "top", "count"]],
    }
    drawn = {*stretches["series"], *marks["series"]}
    design = _Lives(
        x_title=safe_title("Age" if lives.time_unit == UNSTATED else f"Age ({lives.time_unit})"),
        series=tuple(name for name in COLOURS if name in drawn) or (WORKING,),
    )
    return Chart(
        title="What is known of each unit",
        spec=specification(design, datasets),
        caption="The units are stacked, with those that failed on top. Each band holds units with the same findings.",
    )


def _bands(lives: Lifetimes) -> pd.DataFrame:
    """A row for each set of like lives, with the `bottom` and `top` of its place in the stack."""
    bands = lives.table.groupby(["entry", "lower", "upper"], as_index=False)[["count"]].sum()
    bands["failed"] = np.isfinite(bands["upper"])
    bands = bands.sort_values(["failed", "lower", "upper"], ascending=[True, False, False])
    bands["top"] = bands["count"].cumsum()
    if len(bands) > MOST_BANDS:
        bands = bands.iloc[np.unique(np.searchsorted(bands["top"], np.linspace(1, lives.units, MOST_BANDS)))]
    return bands.assign(bottom=bands["top"].shift(fill_value=0))


@dataclass(frozen=True)
class _Lives:
    x_title: str
    series: tuple[str, ...]

    def layers(self) -> list[alt.Chart]:
        hue = colour(tuple((name, COLOURS[name]) for name in self.series))
        y = alt.Y("top:Q", title="Units", axis=axis(), scale=alt.Scale(nice=False))
        finding = [alt.Tooltip("series:N", title="Finding"), alt.Tooltip("count:Q", title="Units")]
        ages = [alt.Tooltip("x:Q", title="From"), alt.Tooltip("right:Q", title="To")]
        stretches = layer("stretches").mark_rect()
        marks = layer("marks").mark_point(filled=True, shape="cross", size=60, opacity=1)
        return [
            stretches.encode(x=self._x("x"), x2="right", y=y, y2="bottom", color=hue, tooltip=[*finding, *ages]),
            marks.encode(x=self._x("lower"), y=y, color=hue, tooltip=[*finding, alt.Tooltip("lower:Q", title="Age")]),
        ]

    def _x(self, field: str) -> alt.X:
        return alt.X(f"{field}:Q", title=self.x_title, axis=axis())
