"""The Altair layers of a Plot."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import altair as alt

from relcore.sections.charts.base import GREY, Colours, axis, colour, layer, legend

BACK_TO_FRONT = ("shades", "bars", "step_bands", "bands", "levels", "steps", "lines", "dots", "marks")
"""The kinds of thing that a Plot draws. Each has a dataset of the same name."""

DASHES = ([1, 0], [7, 4], [2, 3], [10, 3, 2, 3], [14, 6], [2, 7])

INWARD = alt.ExprRef("scale('x', datum.x) < 70 ? 'left' : scale('x', datum.x) > width - 70 ? 'right' : 'center'")
"""Aligns a label away from a near edge. Cut off by the edge, it could read as another number."""


@dataclass(frozen=True)
class PlotDesign:
    """`kinds` are the kinds of thing that the plot holds, and `styles` those of its lines."""

    x_title: str
    y_title: str
    colours: Colours
    share: bool
    log_x: bool
    log_y: bool
    dated: bool = False
    kinds: tuple[str, ...] = ()
    styles: tuple[str, ...] = ()

    def layers(self) -> list[alt.Chart]:
        builders: dict[str, Callable[[alt.Chart], list[alt.Chart]]] = {
            "shades": self._shades,
            "bars": self._bars,
            "step_bands": lambda data: self._bands(data, interpolate="step-after"),
            "bands": lambda data: self._bands(data, interpolate="linear"),
            "levels": self._horizontals,
            "steps": lambda data: self._lines(data, interpolate="step-after", width=1.5),
            "lines": lambda data: self._lines(data, interpolate="linear", width=2.5),
            "dots": lambda data: [self._circles(data, size=28)],
            "marks": self._marks,
        }
        return [built for kind in self.kinds for built in builders[kind](layer(kind))]

    def _shades(self, data: alt.Chart) -> list[alt.Chart]:
        stretch = data.mark_rect(color=GREY, opacity=0.12)
        inward = alt.ExprRef("datum.side == 'left' ? 5 : -5")
        label = data.mark_text(color=GREY, align=alt.ExprRef("datum.side"), dx=inward, dy=-10, y="height")
        return [stretch.encode(x=self._x(), x2="right:Q"), label.encode(x=self._x("edge"), text="text:N")]

    def _bars(self, data: alt.Chart) -> list[alt.Chart]:
        bars = data.mark_rect(opacity=0.4, clip=True)
        return [bars.encode(**self._point, x2="right:Q", y2=alt.datum(0), tooltip=self._tooltips())]

    def _bands(self, data: alt.Chart, interpolate: Any) -> list[alt.Chart]:
        band = data.mark_area(opacity=0.16, interpolate=interpolate, clip=True)
        return [band.encode(x=self._x(), y=self._y("lower"), y2="upper:Q", color=self._colour, detail="style:N")]

    def _horizontals(self, data: alt.Chart) -> list[alt.Chart]:
        rule = data.mark_rule(strokeDash=[5, 4], clip=True)
        label = data.mark_text(align="right", x="width", dy=-8, clip=True)
        return [
            rule.encode(y=self._y(), color=self._colour, tooltip=self._tooltips(with_x=False)),
            label.encode(y=self._y(), color=self._colour, text="text:N"),
        ]

    def _lines(self, data: alt.Chart, interpolate: Any, width: float) -> list[alt.Chart]:
        line = data.mark_line(strokeWidth=width, interpolate=interpolate, clip=True)
        targets = data.mark_circle(opacity=0, size=160, clip=True)  # A thin line is hard to point at.
        return [
            line.encode(**self._point, strokeDash=self._dashes()),
            targets.encode(x=self._x(), y=self._y(), tooltip=self._tooltips()),
        ]

    def _circles(self, data: alt.Chart, size: int) -> alt.Chart:
        return data.mark_circle(size=size, opacity=0.9, clip=True).encode(**self._point, tooltip=self._tooltips())

    def _marks(self, data: alt.Chart) -> list[alt.Chart]:
        # A curve of shares rises, which leaves room to its upper left. Other marks stand at a curve's lowest point.
        place: dict[str, Any] = {"align": "right", "dx": -10, "dy": -8} if self.share else {"align": INWARD, "dy": 20}
        label = data.mark_text(fontSize=14, fontWeight="bold", clip=True, **place)
        return [self._circles(data, size=150), label.encode(**self._point, text="text:N")]

    @cached_property
    def _point(self) -> dict[str, Any]:
        return {"x": self._x(), "y": self._y(), "color": self._colour}

    @cached_property
    def _colour(self) -> alt.Color:
        return colour(self.colours)

    def _x(self, field: str = "x") -> alt.X:
        padding = 0 if "lines" in self.kinds else 8  # A line runs to the edge, where a dot would be cut in half.
        if self.dated:
            scale = alt.Scale(type="utc", nice=False, padding=padding)
            return alt.X(f"{field}:T", title=self.x_title, scale=scale, axis=alt.Axis(tickCount=6, labelOverlap=True))
        scale = alt.Scale(type="log" if self.log_x else "linear", nice=False, zero=False, padding=padding)
        return alt.X(f"{field}:Q", title=self.x_title, scale=scale, axis=axis())

    def _y(self, field: str = "y") -> alt.Y:
        scale = alt.Scale(type="log") if self.log_y else alt.Scale(domain=[0, alt.ExprRef("top")], nice=False)
        ticks = alt.Axis(format="~%", tickCount=5) if self.share else axis()
        return alt.Y(f"{field}:Q", title=self.y_title, scale=scale, axis=ticks)

    def _dashes(self) -> alt.StrokeDash:
        all_named = len(self.styles) > 1 and all(self.styles)
        return alt.StrokeDash(
            "style:N",
            scale=alt.Scale(domain=list(self.styles), range=list(DASHES)),
            legend=legend(symbolSize=700, symbolStrokeWidth=2) if all_named else None,
        )

    def _tooltips(self, *, with_x: bool = True) -> list[alt.Tooltip]:
        tooltips = [alt.Tooltip("series:N", title="Series")]
        if with_x and self.dated:
            tooltips.append(alt.Tooltip("x:T", title=self.x_title, format="%Y-%m-%d", formatType="utc"))
        elif with_x:
            tooltips.append(alt.Tooltip("x:Q", title=self.x_title, format=",.4~r"))
        tooltips.append(alt.Tooltip("y:Q", title=self.y_title, format=".1%" if self.share else ",.4~r"))
        return tooltips
