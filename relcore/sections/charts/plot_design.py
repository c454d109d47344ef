"""The layers of a Plot.

They are written as plain Vega-Lite, since a page has many plots and Altair took longer to build them than the models
took to fit. A test checks them against Altair's schema.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from relcore.sections.charts.base import GREY, Colours, Spec, axis, colour, legend

BACK_TO_FRONT = ("shades", "bars", "step_bands", "bands", "levels", "steps", "lines", "dots", "marks")
"""The kinds of thing that a Plot draws. Each has a dataset of the same name."""

DASHES = ([1, 0], [7, 4], [2, 3], [10, 3, 2, 3], [14, 6], [2, 7])

INWARD = {"expr": "scale('x', datum.x) < 70 ? 'left' : scale('x', datum.x) > width - 70 ? 'right' : 'center'"}
"""Aligns a label away from a near edge. Cut off by the edge, it could read as another number."""

TEXT = {"field": "text", "type": "nominal"}
STYLE = {"field": "style", "type": "nominal"}


def _layer(mark: Spec, **encoding: Any) -> Spec:
    return {"mark": mark, "encoding": encoding}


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
    rises: bool = False
    signed: bool = False
    """Whether the y axis goes below 0."""
    kinds: tuple[str, ...] = ()
    styles: tuple[str, ...] = ()

    def layers(self) -> list[Spec]:
        builders: dict[str, Callable[[], list[Spec]]] = {
            "shades": self._shades,
            "bars": self._bars,
            "step_bands": partial(self._bands, interpolate="step-after"),
            "bands": partial(self._bands, interpolate="linear"),
            "levels": self._horizontals,
            "steps": partial(self._lines, interpolate="step-after", width=1.5),
            "lines": partial(self._lines, interpolate="linear", width=2.5),
            "dots": partial(self._circles, size=28),
            "marks": self._marks,
        }
        return [{"data": {"name": kind}} | layer for kind in self.kinds for layer in builders[kind]()]

    def _shades(self) -> list[Spec]:
        stretch = {"type": "rect", "color": GREY, "opacity": 0.12}
        inward = {"align": {"expr": "datum.side"}, "dx": {"expr": "datum.side == 'left' ? 5 : -5"}}
        label = {"type": "text", "color": GREY, "dy": -10, "y": "height", **inward}
        return [_layer(stretch, x=self._x(), x2={"field": "right"}), _layer(label, x=self._x("edge"), text=TEXT)]

    def _bars(self) -> list[Spec]:
        bars = {"type": "rect", "opacity": 0.4, "clip": True}
        return [_layer(bars, **self._point(), x2={"field": "right"}, y2={"datum": 0}, tooltip=self._tooltips())]

    def _bands(self, interpolate: str) -> list[Spec]:
        band = {"type": "area", "opacity": 0.16, "interpolate": interpolate, "clip": True}
        return [_layer(band, **self._point(y="lower"), y2={"field": "upper"}, detail=STYLE)]

    def _horizontals(self) -> list[Spec]:
        rule = {"type": "rule", "strokeDash": [5, 4], "clip": True}
        label = {"type": "text", "align": "right", "x": "width", "dy": -8, "clip": True}
        return [
            _layer(rule, y=self._y(), color=colour(self.colours), tooltip=self._tooltips(with_x=False)),
            _layer(label, y=self._y(), color=colour(self.colours), text=TEXT),
        ]

    def _lines(self, interpolate: str, width: float) -> list[Spec]:
        line = {"type": "line", "strokeWidth": width, "interpolate": interpolate, "clip": True}
        targets = {"type": "circle", "opacity": 0, "size": 160, "clip": True}  # A thin line is hard to point at.
        return [
            _layer(line, **self._point(), strokeDash=self._dashes()),
            _layer(targets, x=self._x(), y=self._y(), tooltip=self._tooltips()),
        ]

    def _circles(self, size: int) -> list[Spec]:
        circle = {"type": "circle", "size": size, "opacity": 0.9, "clip": True}
        return [_layer(circle, **self._point(), tooltip=self._tooltips())]

    def _marks(self) -> list[Spec]:
        # A curve of shares rises, which leaves room to its upper left. Other marks stand at a curve's lowest point.
        place: Spec = {"align": "right", "dx": -10, "dy": -8} if self.share else {"align": INWARD, "dy": 20}
        if self.rises:
            place = {"align": {"expr": "scale('x', datum.x) < 110 ? 'left' : 'right'"}, "dy": -16}
        label = {"type": "text", "fontSize": 14, "fontWeight": "bold", "clip": True, **place}
        return [*self._circles(size=150), _layer(label, **self._point(), text=TEXT)]

    def _point(self, y: str = "y") -> Spec:
        return {"x": self._x(), "y": self._y(y), "color": colour(self.colours)}

    def _x(self, field: str = "x") -> Spec:
        padding = 0 if "lines" in self.kinds else 8  # A line runs to the edge, where a dot would be cut in half.
        scale: Spec = {"nice": False, "padding": padding}
        if self.dated:
            scale |= {"type": "utc"}
            ticks = {"tickCount": 6, "labelOverlap": True}
            return {"field": field, "type": "temporal", "title": self.x_title, "scale": scale, "axis": ticks}
        scale |= {"type": "log" if self.log_x else "linear", "zero": False}
        return {"field": field, "type": "quantitative", "title": self.x_title, "scale": scale, "axis": axis()}

    def _y(self, field: str = "y") -> Spec:
        bottom = {"expr": "bottom"} if self.signed else 0
        scale = {"type": "log"} if self.log_y else {"domain": [bottom, {"expr": "top"}], "nice": False}
        ticks = {"format": "~%", "tickCount": 5} if self.share else axis()
        return {"field": field, "type": "quantitative", "title": self.y_title, "scale": scale, "axis": ticks}

    def _dashes(self) -> Spec:
        all_named = len(self.styles) > 1 and all(self.styles)
        return STYLE | {
            "scale": {"domain": list(self.styles), "range": list(DASHES)},
            "legend": legend(symbolSize=700, symbolStrokeWidth=2) if all_named else None,
        }

    def _tooltips(self, *, with_x: bool = True) -> list[Spec]:
        series = {"field": "series", "type": "nominal", "title": "Series"}
        x = {"field": "x", "type": "quantitative", "title": self.x_title, "format": ",.4~r"}
        if self.dated:
            x |= {"type": "temporal", "format": "%Y-%m-%d", "formatType": "utc"}
        y = {"field": "y", "type": "quantitative", "title": self.y_title, "format": ".1%" if self.share else ",.4~r"}
        return [series, x, y] if with_x else [series, y]
