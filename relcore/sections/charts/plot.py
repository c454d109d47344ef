"""Curves, bands, dots and marks on one pair of axes."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relcore.core.arrays import Array
from relcore.sections.charts.base import HEIGHT, safe_title, specification
from relcore.sections.charts.plot_design import BACK_TO_FRONT, PlotDesign
from relcore.sections.parts import Chart

HEADROOM = 1.05
"""The y axis ends a little above the highest value."""

BAND_REACH = 2
"""A band raises the y axis to at most this many times the highest curve, so a wild limit does not flatten them."""

OFF_THE_CHART = 100
"""Values are capped at this many times the top of the axis: out of sight, yet small enough to be drawn."""

Columns = dict[str, Array]


class Calendar(NamedTuple):
    """Turns x into dates: `start` is the date at which x is 0, and `step` the time that 1 stands for."""

    start: pd.Timestamp
    step: pd.Timedelta

    def milliseconds(self, x: ArrayLike) -> Array:
        """Since 1970, as Vega counts dates."""
        return 1000 * (self.start.timestamp() + np.asarray(x) * self.step.total_seconds())


class Plot:
    """Collects what is to be drawn, until `chart` finishes it.

    `colours` gives the colour of each series. The y axis runs from `bottom` to `top`, and with `share` is in per cent.
    With a `calendar`, the x axis shows dates. A curve that `rises` has its mark labelled above.
    """

    def __init__(
        self,
        x_title: str,
        y_title: str,
        colours: Mapping[str, str],
        *,
        top: float | None = None,
        bottom: float = 0.0,
        rises: bool = False,
        share: bool = False,
        log_x: bool = False,
        log_y: bool = False,
        calendar: Calendar | None = None,
    ) -> None:
        self._design = PlotDesign(
            x_title=safe_title(x_title),
            y_title=safe_title(y_title),
            colours=tuple(colours.items()),
            share=share,
            log_x=log_x,
            log_y=log_y,
            dated=calendar is not None,
            rises=rises,
            signed=bottom < 0,
        )
        self._calendar = calendar
        self._top = top
        self._limits = {"bottom": bottom} if bottom < 0 else {}
        self._parts: dict[str, list[Columns]] = defaultdict(list)

    def line(self, series: str, x: ArrayLike, y: Any, *band: Any, style: str = "", steps: bool = False) -> None:
        """A curve. `band` is its lower and upper limits, if it has any. Each `style` gets its own dashes."""
        columns = {"series": series, "style": style, "x": x, "y": y}
        self._add("steps" if steps else "lines", **columns)
        if band:
            lower, upper = band
            self._add("step_bands" if steps else "bands", **columns, lower=lower, upper=upper)

    def area(self, series: str, x: ArrayLike, y: Any) -> None:
        self._add("bands", series=series, style="", x=x, y=y, lower=0.0, upper=y)

    def bars(self, series: str, left: ArrayLike, right: ArrayLike, y: Any) -> None:
        self._add("bars", series=series, x=left, right=right, y=y)

    def dots(self, series: str, x: ArrayLike, y: Any) -> None:
        self._add("dots", series=series, x=x, y=y)

    def mark(self, series: str, x: float, y: float, text: str) -> None:
        """One large dot, with a label."""
        self._add("marks", series=series, x=[x], y=y, text=text)

    def level(self, series: str, y: float, text: str) -> None:
        """A horizontal line across the chart, with a label."""
        self._add("levels", series=series, y=[y], text=text)

    def shade(self, start: float, stop: float, text: str, side: str = "right") -> None:
        """A grey stretch of x. `side` is the edge of the chart that it touches, from which its text runs inward."""
        if stop > start:
            self._add("shades", x=[start], right=stop, text=text, side=side, edge=stop if side == "right" else start)

    def chart(self, title: str, caption: str = "") -> Chart:
        data = {kind: _joined(self._parts[kind]) for kind in BACK_TO_FRONT if kind in self._parts}
        top = self._top_of_axis(data)
        if not self._design.log_y:
            data = {kind: _capped(columns, OFF_THE_CHART * top) for kind, columns in data.items()}
        design = replace(self._design, kinds=tuple(data), styles=_styles(data))
        frames = {kind: pd.DataFrame(columns) for kind, columns in data.items()}
        return Chart(
            title=title, spec=specification(design, frames, height=HEIGHT, top=top, **self._limits), caption=caption
        )

    def _add(self, kind: str, **columns: Any) -> None:
        if self._calendar:
            for name in columns.keys() & {"x", "right", "edge"}:
                columns[name] = self._calendar.milliseconds(columns[name])
        self._parts[kind].append(dict(zip(columns, np.broadcast_arrays(*columns.values()), strict=True)))

    def _top_of_axis(self, data: dict[str, Columns]) -> float:
        if self._top:
            return self._top
        if self._design.share:
            return 1.0
        curves = _highest(data, "y")
        bands = min(_highest(data, "upper"), BAND_REACH * curves)
        return HEADROOM * max(curves, bands) or 1.0


def _joined(parts: list[Columns]) -> Columns:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def _highest(data: dict[str, Columns], name: str) -> float:
    """The highest finite value in any column of this name, and at least 0."""
    values = np.concatenate([[0], *(columns[name] for columns in data.values() if name in columns)])
    return float(values[np.isfinite(values)].max())


def _capped(columns: Columns, cap: float) -> Columns:
    return columns | {name: np.minimum(columns[name], cap) for name in ("y", "lower", "upper") if name in columns}


def _styles(data: dict[str, Columns]) -> tuple[str, ...]:
    styles = []
    for kind in ("lines", "steps"):
        if kind in data:
            styles += data[kind]["style"].tolist()
    return tuple(dict.fromkeys(styles))
