"""Probability paper: a logarithmic axis of age, and shares failed so spaced that a distribution is a straight line."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relcore.core.arrays import Array
from relcore.sections.charts.base import (
    GREY,
    MODE_COLOURS,
    TICK_FORMAT,
    Colours,
    Spec,
    colour,
    safe_title,
    specification,
)
from relcore.sections.parts import Chart

PERCENTS = (10, 50, 1, 90, 99, 0.1, 0.01, 0.001, 0.0001, 99.9, 5, 20, 2, 0.5, 0.2, 70, 30, 0.05, 0.02, 3, 95, 80, 40)
"""The customary labels, in the order in which they claim room."""

LABEL_ROOM = 0.055
"""The share of the axis that a label needs."""

LABELLED_MULTIPLES = {1.0: (1, 2, 3, 4, 5, 6, 8), 3.5: (1, 2, 5), np.inf: (1,)}
"""Up to so many decades of age, these multiples of each power of ten get a label."""

MOST_RULED_DECADES = 6
MOST_SUSPENSION_MARKS = 150
OFF_THE_PAPER = 100
"""An open bound is drawn to this many times beyond the edge."""

FLOOR = {"expr": "height - 7"}
ACCENT = MODE_COLOURS[1]


class Paper:
    """Collects what is to be drawn between these `ages` and `shares`. `height` places a share on the paper."""

    def __init__(
        self,
        age_title: str,
        colours: Mapping[str, str],
        *,
        height: Callable[[ArrayLike], Array],
        ages: tuple[float, float],
        shares: tuple[float, float],
    ) -> None:
        self.ages = ages
        self._age_title = safe_title(age_title)
        self._colours = tuple(colours.items())
        self._height = height
        self._bottom, self._top = height(shares).tolist()
        self._parts: dict[str, list[pd.DataFrame]] = {}

    def failures(self, series: str, ages: ArrayLike, shares: ArrayLike, kind: str = "") -> None:
        """`kind` is what the key calls them."""
        self._add("failures", series=series, x=ages, share=shares, kind=kind)

    def stretches(self, series: str, starts: ArrayLike, ends: ArrayLike, shares: ArrayLike) -> None:
        """The ages between two inspections, within which failures came."""
        self._add("stretches", series=series, x=self._near(starts), right=ends, share=shares)

    def suspensions(self, ages: ArrayLike, counts: ArrayLike, kind: str) -> None:
        """Marks along the foot. Those too close to tell apart are drawn as one, and the youngest stand at the edge."""
        marks = pd.DataFrame({"x": np.clip(ages, *self.ages), "count": counts})
        if len(marks) > MOST_SUSPENSION_MARKS:
            places = np.digitize(marks["x"], np.geomspace(*self.ages, MOST_SUSPENSION_MARKS))
            marks = marks.groupby(places).agg({"x": "median", "count": "sum"})
        self._parts["suspensions"] = [marks.assign(kind=kind)]

    def line(self, series: str, ages: ArrayLike, shares: ArrayLike) -> None:
        self._add("lines", series=series, x=ages, share=shares)

    def bounds(self, series: str, shares: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        self._add("bounds", series=series, x=self._near(lower), right=self._near(upper), share=shares)

    def read_off(self, age: float, share: float, text: str) -> None:
        """Lines from both axes to a point, as one would rule them by hand."""
        self._add("readings", x=[age], share=share, text=text, left=self.ages[0], foot=self._bottom)

    def chart(self, title: str, caption: str) -> Chart:
        data = {kind: pd.concat(parts, ignore_index=True) for kind, parts in self._parts.items()}
        data["rules"] = pd.DataFrame(
            {"x": self._multiples(range(1, 10) if self._decades < MOST_RULED_DECADES else [1])}
        )
        labelled = next(multiples for decades, multiples in LABELLED_MULTIPLES.items() if self._decades < decades)
        design = _PaperDesign(
            age_title=self._age_title,
            colours=self._colours,
            kinds=tuple(data),
            key=tuple(data[kind]["kind"].iloc[0] for kind in ("failures", "suspensions") if kind in data),
            age_ticks=tuple(self._multiples(labelled)),
            share_ticks=tuple(self._share_ticks().items()),
        )
        youngest, oldest = self.ages
        spec = specification(design, data, youngest=youngest, oldest=oldest, bottom=self._bottom, top=self._top)
        return Chart(title=title, spec=spec, caption=caption)

    @property
    def _decades(self) -> float:
        return float(np.ptp(np.log10(self.ages)))

    def _add(self, part: str, **columns: Any) -> None:
        rows = pd.DataFrame(columns)
        rows = rows[(rows["share"] > 0) & (rows["share"] < 1) & np.isfinite(rows["x"])]
        if len(rows):
            self._parts.setdefault(part, []).append(rows.assign(y=self._height(rows["share"])))

    def _near(self, ages: ArrayLike) -> Array:
        return np.clip(np.asarray(ages, float), self.ages[0] / OFF_THE_PAPER, self.ages[1] * OFF_THE_PAPER)

    def _multiples(self, multiples: Any) -> list[float]:
        first, last = np.floor(np.log10(self.ages)).astype(int)
        ticks = (float(f"{multiple}e{power}") for power in range(first, last + 1) for multiple in multiples)
        return [tick for tick in ticks if self.ages[0] <= tick <= self.ages[1]]

    def _share_ticks(self) -> dict[float, str]:
        room = LABEL_ROOM * (self._top - self._bottom)
        ticks: dict[float, str] = {}
        for percent in PERCENTS:
            place = float(self._height(percent / 100))
            if self._bottom <= place <= self._top and all(abs(place - taken) > room for taken in ticks):
                ticks[place] = f"{percent:g}%"
        return dict(sorted(ticks.items()))


def _layer(mark: Spec, **encoding: Any) -> Spec:
    return {"mark": mark | {"clip": True}, "encoding": encoding}


@dataclass(frozen=True)
class _PaperDesign:
    age_title: str
    colours: Colours
    kinds: tuple[str, ...]
    key: tuple[str, ...]
    age_ticks: tuple[float, ...]
    share_ticks: tuple[tuple[float, str], ...]

    def layers(self) -> list[Spec]:
        point = {"x": self._x(), "y": self._y(), "color": colour(self.colours)}
        stretch = point | {"x2": {"field": "right"}}
        bound = {"type": "line", "strokeWidth": 1.2, "strokeDash": [5, 3]}
        upwards = {"field": "y", "type": "quantitative"}
        symbol = {"type": "point", "filled": True, "opacity": 0.9}
        tooltip = [self._age_tooltip(), {"field": "share", "type": "quantitative", "title": "Failed", "format": ".3~p"}]
        back_to_front = {
            "rules": [_layer({"type": "rule", "color": GREY, "opacity": 0.18}, x=self._x())],
            "bounds": [
                _layer({"type": "area", "orient": "horizontal", "opacity": 0.1}, **stretch),
                _layer(bound, **point, order=upwards),
                _layer(bound, **(point | {"x": self._x("right")}), order=upwards),
            ],
            "stretches": [_layer({"type": "rule", "strokeWidth": 2, "opacity": 0.45}, **stretch)],
            "lines": [
                _layer({"type": "line", "strokeWidth": 2.2}, **point),
                _layer({"type": "circle", "opacity": 0, "size": 120}, x=self._x(), y=self._y(), tooltip=tooltip),
            ],
            "suspensions": [
                _layer(
                    symbol | {"color": GREY, "size": 70, "y": FLOOR},
                    x=self._x(),
                    shape=self._shape(),
                    tooltip=[self._age_tooltip(), {"field": "count", "type": "quantitative", "title": "Suspensions"}],
                )
            ],
            "failures": [_layer(symbol | {"size": 42}, **point, shape=self._shape(), tooltip=tooltip)],
            "readings": self._readings(tooltip),
        }
        drawn = [kind for kind in back_to_front if kind in self.kinds]
        return [{"data": {"name": kind}} | layer for kind in drawn for layer in back_to_front[kind]]

    def _readings(self, tooltip: list[Spec]) -> list[Spec]:
        place = {"x": self._x(), "y": self._y()}
        rule = {"type": "rule", "color": ACCENT, "strokeWidth": 1.5, "strokeDash": [4, 3]}
        label = {"type": "text", "color": ACCENT, "fontSize": 14, "fontWeight": "bold"}
        # The line rises, which leaves room to its lower right and its upper left.
        has_room = "scale('x', datum.x) < width - 150"
        beside = {
            "align": {"expr": f"{has_room} ? 'left' : 'right'"},
            "dx": {"expr": f"{has_room} ? 8 : -8"},
            "dy": {"expr": f"{has_room} ? 18 : -12"},
        }
        return [
            _layer(rule, **place, x2={"field": "left"}),
            _layer(rule, **place, y2={"field": "foot"}),
            _layer({"type": "circle", "color": ACCENT, "size": 110, "opacity": 1}, **place, tooltip=tooltip),
            _layer(label | beside, **place, text={"field": "text", "type": "nominal"}),
        ]

    def _x(self, field: str = "x") -> Spec:
        scale = {"type": "log", "domain": [{"expr": "youngest"}, {"expr": "oldest"}], "nice": False}
        ticks = {
            "values": list(self.age_ticks),
            "labelExpr": f"format(datum.value, '{TICK_FORMAT}')",
            "labelOverlap": "greedy",
            "labelSeparation": 6,
            "grid": False,
        }
        return {"field": field, "type": "quantitative", "title": self.age_title, "scale": scale, "axis": ticks}

    def _y(self) -> Spec:
        places = [place for place, _ in self.share_ticks]
        labels = [label for _, label in self.share_ticks]
        ticks = {
            "values": places,
            "labelExpr": f"{json.dumps(labels)}[indexof({json.dumps(places)}, datum.value)]",
            "labelOverlap": False,
            "grid": True,
            "gridColor": GREY,
            "gridOpacity": 0.3,
        }
        scale = {"domain": [{"expr": "bottom"}, {"expr": "top"}], "nice": False, "zero": False}
        return {"field": "y", "type": "quantitative", "title": "Share failed", "scale": scale, "axis": ticks}

    def _shape(self) -> Spec:
        shapes = ["circle", "triangle-right"] if "failures" in self.kinds else ["triangle-right"]
        key = {"title": None, "orient": "top-left", "offset": 8, "labelLimit": 260, "symbolFillColor": GREY}
        return {
            "field": "kind",
            "type": "nominal",
            "scale": {"domain": list(self.key), "range": shapes},
            "legend": key if any(self.key) else None,
        }

    def _age_tooltip(self) -> Spec:
        return {"field": "x", "type": "quantitative", "title": self.age_title, "format": ",.4~r"}
