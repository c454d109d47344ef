"""Curves, bands, dots and marks on one pair of axes."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import altair as alt
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relcore.sections.charts.base import GREY, Colours, axis, colour, finished, layer, legend, plain
from relcore.sections.section import Chart

DASHES = ([1, 0], [7, 4], [2, 3], [10, 3, 2, 3], [14, 6], [2, 7])
# A label that the edge cut off could read as another number.
INWARD = alt.ExprRef("scale('x', datum.x) < 70 ? 'left' : scale('x', datum.x) > width - 70 ? 'right' : 'center'")
BELOW = {"align": INWARD, "dy": 20}
BACK_TO_FRONT = ("shades", "bars", "step_bands", "bands", "levels", "steps", "lines", "dots", "marks")


class Plot:
    """`colours` names each series. The y axis runs from 0 to `top`, and with `share` is in per cent."""

    def __init__(
        self,
        x_title: str,
        y_title: str,
        colours: Mapping[str, str],
        *,
        top: float | None = None,
        share: bool = False,
        log_x: bool = False,
        log_y: bool = False,
    ) -> None:
        self.look = plain(x_title), plain(y_title), tuple(colours.items()), share, log_x, log_y
        self.top, self.log_y = top or float(share), log_y
        self._rows: dict[str, list[dict[str, Any]]] = defaultdict(list)

    def line(self, series: str, x: ArrayLike, y: Any, *band: Any, style: str = "", steps: bool = False) -> None:
        """`band` is the lower and upper limits. Each `style` gets its own dashes."""
        columns = {"series": series, "style": style, "x": x, "y": y}
        self._add("steps" if steps else "lines", **columns)
        if band:
            self._add("step_bands" if steps else "bands", **columns, lower=band[0], upper=band[1])

    def area(self, series: str, x: ArrayLike, y: Any) -> None:
        self._add("bands", series=series, style="", x=x, y=y, lower=0.0, upper=y)

    def bars(self, series: str, left: ArrayLike, right: ArrayLike, y: Any) -> None:
        self._add("bars", series=series, x=left, right=right, y=y)

    def dots(self, series: str, x: ArrayLike, y: Any) -> None:
        self._add("dots", series=series, x=x, y=y)

    def mark(self, series: str, x: float, y: float, text: str) -> None:
        self._add("marks", series=series, x=[x], y=y, text=text)

    def level(self, series: str, y: float, text: str) -> None:
        self._add("levels", series=series, y=[y], text=text)

    def shade(self, start: float, stop: float, text: str, side: str = "right") -> None:
        """`side` is the edge of the chart that it touches. The text starts there, and so stays inside."""
        if stop > start:
            self._add("shades", x=[start], right=stop, text=text, side=side, edge=stop if side == "right" else start)

    def chart(self, title: str, caption: str = "") -> Chart:
        data = {
            kind: {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
            for kind in BACK_TO_FRONT
            if (parts := self._rows.get(kind))
        }

        def highest(name: str) -> float:
            values = np.concatenate([[0], *(columns[name] for columns in data.values() if name in columns)])
            return float(values[np.isfinite(values)].max())

        # A band may run off the top, so that a wild limit does not flatten the curves.
        top = self.top or 1.05 * max(highest("y"), min(highest("upper"), 2 * highest("y"))) or 1
        for columns in data.values() if not self.log_y else ():
            columns.update(
                {name: np.minimum(columns[name], 100 * top) for name in {"y", "lower", "upper"} & columns.keys()}
            )
        styles = tuple(
            dict.fromkeys(s for kind in ("lines", "steps") if kind in data for s in data[kind]["style"].tolist())
        )
        frames = {kind: pd.DataFrame(columns) for kind, columns in data.items()}
        return Chart(title, finished(_layers, (tuple(data), styles, *self.look), frames, top=top), caption)

    def _add(self, kind: str, **columns: Any) -> None:
        self._rows[kind].append(dict(zip(columns, np.broadcast_arrays(*columns.values()), strict=True)))


def _layers(
    kinds: tuple[str, ...],
    styles: tuple[str, ...],
    x_title: str,
    y_title: str,
    colours: Colours,
    share: bool,
    log_x: bool,
    log_y: bool,
) -> list[alt.Chart]:
    x_scale = alt.Scale(type="log" if log_x else "linear", nice=False, zero=False, padding=8 * ("lines" not in kinds))
    y_scale = alt.Scale(type="log") if log_y else alt.Scale(domain=[0, alt.ExprRef("top")], nice=False)
    y_axis = alt.Axis(format="~%", tickCount=5) if share else axis()
    x, hue = alt.X("x:Q", title=x_title, scale=x_scale, axis=axis()), colour(colours)
    y, low = (alt.Y(f"{name}:Q", title=y_title, scale=y_scale, axis=y_axis) for name in ("y", "lower"))
    tips = [
        alt.Tooltip("series:N", title="Series"),
        alt.Tooltip("x:Q", title=x_title, format=",.4~r"),
        alt.Tooltip("y:Q", title=y_title, format=".1%" if share else ",.4~r"),
    ]
    key = legend(symbolSize=700, symbolStrokeWidth=2) if len(styles) > 1 and all(styles) else None
    dashes = alt.StrokeDash("style:N", scale=alt.Scale(domain=list(styles), range=list(DASHES)), legend=key)
    layers = []
    for kind in kinds:
        base = layer(kind)
        joins: dict[str, Any] = {"interpolate": "step-after" if kind.startswith("step") else "linear", "clip": True}
        if kind == "shades":
            layers.append(base.mark_rect(color=GREY, opacity=0.12).encode(x, x2="right:Q"))
            side, inward = alt.ExprRef("datum.side"), alt.ExprRef("datum.side == 'left' ? 5 : -5")
            label = base.mark_text(color=GREY, align=side, dx=inward, dy=-10, y="height")
            layers.append(label.encode(alt.X("edge:Q", title=x_title, scale=x_scale, axis=axis()), text="text:N"))
        elif kind == "bars":
            layers.append(
                base.mark_rect(opacity=0.4, clip=True).encode(x, y, hue, x2="right:Q", y2=alt.datum(0), tooltip=tips)
            )
        elif kind.endswith("bands"):
            layers.append(base.mark_area(opacity=0.16, **joins).encode(x, low, hue, y2="upper:Q", detail="style:N"))
        elif kind in ("lines", "steps"):
            layers.append(base.mark_line(strokeWidth=2.5 - (kind == "steps"), **joins).encode(x, y, hue, dashes))
            layers.append(base.mark_circle(opacity=0, size=160, clip=True).encode(x, y, tooltip=tips))
        elif kind == "levels":
            layers.append(base.mark_rule(strokeDash=[5, 4], clip=True).encode(y, hue, tooltip=tips[::2]))
            layers.append(base.mark_text(align="right", x="width", dy=-8, clip=True).encode(y, hue, text="text:N"))
        else:
            size = 150 if kind == "marks" else 28
            layers.append(base.mark_circle(size=size, opacity=0.9, clip=True).encode(x, y, hue, tooltip=tips))
            if kind == "marks":
                beside: dict[str, Any] = {"align": "right", "dx": -10, "dy": -8} if share else BELOW
                label = base.mark_text(fontSize=14, fontWeight="bold", clip=True, **beside)
                layers.append(label.encode(x, y, hue, text="text:N"))
    return layers
