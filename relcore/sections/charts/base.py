"""Colours, and the way from Altair layers and data to a finished specification."""

import json
import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import lru_cache
from itertools import cycle
from typing import Any

import altair as alt
import pandas as pd

# Okabe and Ito's colours for modes, and ones after Tol's for levels: both suit colour-blind readers.
MODE_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#999933")
LEVEL_COLOURS = ("#339988", "#AA4499", "#6688CC", "#CC9922", "#CC6677", "#669933", "#8866CC", "#44AACC", "#AA7744")
GREY = "#888888"
BLUE = MODE_COLOURS[0]
HEIGHT = 420
PLAIN = ",.9~g"

Colours = tuple[tuple[str, str], ...]
"""Each series and its colour."""


def level_colours(labels: Iterable[str]) -> dict[str, str]:
    return dict(zip(labels, cycle(LEVEL_COLOURS)))


def layer(name: str) -> alt.Chart:
    return alt.Chart(alt.NamedData(name))


def colour(colours: Colours) -> alt.Color:
    scale = alt.Scale(domain=[series for series, _ in colours], range=[hue for _, hue in colours])
    long = max(len(series) for series, _ in colours) > 16
    return alt.Color("series:N", scale=scale, legend=legend(columns=2 if long else 3) if len(colours) > 1 else None)


def legend(columns: int = 2, **more: Any) -> alt.Legend:
    return alt.Legend(title=None, orient="top", columns=columns, labelLimit=190, symbolOpacity=1, **more)


def axis() -> alt.Axis:
    return alt.Axis(format=PLAIN, tickCount=6, labelOverlap=True)


def rows_in_order() -> alt.Y:
    return alt.Y("label:N", title=None, sort=None, axis=alt.Axis(labelLimit=220, labelOverlap=False))


def plain(title: str) -> str:
    """Vega-Lite puts titles into expressions, where a backslash would begin an escape."""
    return title.replace("\\", "⧵")


def finished(
    layers: Callable[..., list[Any]],
    arguments: tuple[Hashable, ...],
    datasets: Mapping[str, pd.DataFrame],
    height: int = HEIGHT,
    **limits: float,
) -> dict[str, Any]:
    """Altair takes longer than a fit, so layers are built once for their `arguments`. `limits` become parameters."""
    return json.loads(_template(layers, arguments)) | {
        "height": height,
        "params": [{"name": name, "value": float(value)} for name, value in limits.items()],
        "config": {"legend": {"layout": {"direction": "vertical", "top": {"margin": 2}}}},
        "datasets": {name: _records(frame) for name, frame in datasets.items()},
    }


@lru_cache(256)
def _template(layers: Callable[..., list[Any]], arguments: tuple[Hashable, ...]) -> str:
    return json.dumps(alt.layer(*layers(*arguments)).to_dict(validate=False))


def _records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    columns = [
        [None if isinstance(value, float) and not math.isfinite(value) else value for value in values.tolist()]
        for _, values in frame.items()
    ]
    names = frame.columns.tolist()
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]
