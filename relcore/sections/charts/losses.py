"""The Pareto chart and the jack-knife. A page can let a click on either choose a group."""

from dataclasses import dataclass

import pandas as pd

from relcore.sections.charts.base import (
    BLUE,
    GREY,
    MODE_COLOURS,
    Colours,
    Spec,
    axis,
    colour,
    rows_in_order,
    safe_title,
    specification,
)
from relcore.sections.parts import Chart

PICK = "pick"
"""The name of the selection, which holds the `by` and the `label` of what was clicked."""

BEYOND_LUCK = "More than luck"
MAYBE_LUCK = "Could be luck"
PLANNED_WORK = "Planned"
ORANGE = MODE_COLOURS[1]
BAR_COLOURS = {BEYOND_LUCK: ORANGE, MAYBE_LUCK: BLUE, PLANNED_WORK: "#B5B5B5"}
QUADRANT_COLOURS = {"chronic and acute": ORANGE, "chronic": BLUE, "acute": MODE_COLOURS[3], "neither": GREY}

HEIGHT = 310
"""In pixels, so that the chart fits the first screen beneath two open cautions."""

ROOM_FOR_SHARES = 1.18
"""The axis runs on by this factor, which keeps the longest bar clear of the figures at the right edge."""

LOG_MARGIN = 1.6
"""A log axis runs on by this factor at each end, which leaves room for a name beside the last dot."""

_SELECTION = [{"name": PICK, "select": {"type": "point", "fields": ["by", "label"], "toggle": False}}]
_DIMMED = {"condition": {"test": "datum.dimmed", "value": 0.35}, "value": 1}


def is_clickable(chart: Chart) -> bool:
    return any(layer.get("params") == _SELECTION for layer in chart.spec.get("layer", ()))


def pareto(title: str, rows: pd.DataFrame, x_title: str, caption: str) -> Chart:
    """`rows` has `by, label, series, x, planned, share, cumulative, dimmed`, the largest first."""
    rows = rows.assign(start=rows["x"].clip(lower=0))
    rows = rows.assign(stop=rows["start"] + rows["planned"].clip(lower=0))
    shown = {*rows["series"], PLANNED_WORK} if (rows["planned"] > 0).any() else set(rows["series"])
    colours = tuple((name, hue) for name, hue in BAR_COLOURS.items() if name in shown) or ((MAYBE_LUCK, BLUE),)
    spec = specification(
        _Pareto(safe_title(x_title), colours),
        datasets={"rows": rows, "planned": rows[rows["planned"] > 0].assign(series=PLANNED_WORK)},
        height=HEIGHT,
        low=min(rows["x"].min(), 0),
        high=ROOM_FOR_SHARES * rows["stop"].max() or 1,
    )
    if not spec["datasets"]["planned"]:
        del spec["datasets"]["planned"], spec["layer"][1]
    return Chart(title=title, spec=spec, caption=caption)


@dataclass(frozen=True)
class _Pareto:
    x_title: str
    colours: Colours

    def layers(self) -> list[Spec]:
        scale = {"domain": [{"expr": "low"}, {"expr": "high"}], "nice": False}
        ticks = axis() | {"tickCount": 4}
        along = {"type": "quantitative", "title": self.x_title, "scale": scale, "axis": ticks, "stack": None}
        row = {"y": rows_in_order()}
        painted = row | {"color": colour(self.colours), "opacity": _DIMMED}
        tooltips = [
            {"field": "label", "type": "nominal", "title": "Name"},
            _tooltip("x", self.x_title, ",.4~r"),
            _tooltip("share", "Share", ".1%"),
            _tooltip("cumulative", "With all above it", ".1%"),
        ]
        if PLANNED_WORK in dict(self.colours):
            tooltips.append(_tooltip("planned", PLANNED_WORK, ",.4~r"))
        shares = {"type": "text", "align": "right", "x": "width", "color": GREY, "fontSize": 13}
        # A short bar is hard to hit, so its whole row takes the click.
        target = {"type": "bar", "opacity": 0, "cursor": "pointer", "x": 0, "x2": "width"}
        return [
            _layer("rows", {"type": "bar"}, painted | {"x": along | {"field": "x"}}),
            _layer("planned", {"type": "bar"}, painted | {"x": along | {"field": "start"}, "x2": {"field": "stop"}}),
            _layer("rows", shares, row | {"text": {"field": "cumulative", "type": "quantitative", "format": ".0%"}}),
            _layer("rows", target, row | {"tooltip": tooltips}) | {"params": _SELECTION},
        ]


def jack_knife(title: str, dots: pd.DataFrame, limits: tuple[float, float], caption: str) -> Chart:
    """`dots` has `by, label, series, x, y, named, dimmed`, with the failures as x and the mean downtime as y."""
    failures, hours = limits
    shown = set(dots["series"])
    spec = specification(
        _JackKnife(tuple((name, hue) for name, hue in QUADRANT_COLOURS.items() if name in shown)),
        datasets={"dots": dots, "names": dots[dots["named"]], "limits": pd.DataFrame({"x": [failures], "y": [hours]})},
        left=dots["x"].min() / LOG_MARGIN,
        right=dots["x"].max() * LOG_MARGIN,
        bottom=min(dots["y"].min(), hours) / LOG_MARGIN,
        top=dots["y"].max() * LOG_MARGIN,
    )
    return Chart(title=title, spec=spec, caption=caption)


@dataclass(frozen=True)
class _JackKnife:
    colours: Colours

    def layers(self) -> list[Spec]:
        x = {"x": _log_axis("x", "Failures", ("left", "right"))}
        y = {"y": _log_axis("y", "Mean downtime (hours)", ("bottom", "top"))}
        tooltips = [
            {"field": "label", "type": "nominal", "title": "Name"},
            _tooltip("x", "Failures", ",d"),
            _tooltip("y", "Mean downtime (hours)", ",.3~r"),
        ]
        rule = {"type": "rule", "color": GREY, "strokeDash": [5, 4]}
        name = {"type": "text", "dy": -12, "fontSize": 13, "limit": 150}
        painted = x | y | {"color": colour(self.colours), "opacity": _DIMMED}
        dot = {"type": "circle", "size": 90, "cursor": "pointer"}
        return [
            _layer("limits", rule, x),
            _layer("limits", rule, y),
            _layer("names", name, painted | {"text": {"field": "label", "type": "nominal"}}),
            _layer("dots", dot, painted | {"tooltip": tooltips}) | {"params": _SELECTION},
        ]


def _layer(dataset: str, mark: Spec, encoding: Spec) -> Spec:
    return {"data": {"name": dataset}, "mark": mark, "encoding": encoding}


def _log_axis(field: str, title: str, ends: tuple[str, str]) -> Spec:
    scale = {"type": "log", "domain": [{"expr": end} for end in ends], "nice": False}
    return {"field": field, "type": "quantitative", "title": title, "scale": scale, "axis": axis()}


def _tooltip(field: str, title: str, style: str) -> Spec:
    return {"field": field, "type": "quantitative", "title": title, "format": style}
