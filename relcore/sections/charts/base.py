"""Colours, and the way from Altair layers and data to a finished specification."""

import json
import math
from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import cycle
from typing import Any, Protocol

import altair as alt
import pandas as pd
from altair.utils.schemapi import debug_mode

# Okabe and Ito's colours for modes, and ones after Tol's for levels: both suit colour-blind readers.
MODE_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#999933")
LEVEL_COLOURS = ("#339988", "#AA4499", "#6688CC", "#CC9922", "#CC6677", "#669933", "#8866CC", "#44AACC", "#AA7744")
GREY = "#888888"
BLUE = MODE_COLOURS[0]

HEIGHT = 420  # pixels

TICK_FORMAT = ",.9~g"
"""Thousands are separated, and there is no exponent below a billion."""

LONG_NAME = 16
"""Three names of more characters than this do not fit side by side in a legend."""

Spec = dict[str, Any]
"""A piece of Vega-Lite. Altair takes such pieces too."""

Colours = tuple[tuple[str, str], ...]
"""Each series and its colour."""


class Design(Protocol):
    """All of a chart but its data. It is a frozen dataclass, so that equal designs can share their layers."""

    def layers(self) -> list[alt.Chart] | list[Spec]: ...

    def __hash__(self) -> int: ...


def level_colours(labels: Iterable[str]) -> dict[str, str]:
    return dict(zip(labels, cycle(LEVEL_COLOURS)))


def layer(name: str) -> alt.Chart:
    """A layer that draws the dataset of this name."""
    return alt.Chart(alt.NamedData(name))


def colour(colours: Colours, *, with_legend: bool = True) -> Spec:
    """Colour by series, with a legend if there are several."""
    names = [name for name, _ in colours]
    columns = 2 if max(map(len, names)) > LONG_NAME else 3
    return {
        "field": "series",
        "type": "nominal",
        "scale": {"domain": names, "range": [hue for _, hue in colours]},
        "legend": legend(columns) if with_legend and len(names) > 1 else None,
    }


def legend(columns: int = 2, **more: Any) -> Spec:
    return {"title": None, "orient": "top", "columns": columns, "labelLimit": 190, "symbolOpacity": 1, **more}


def axis() -> Spec:
    return {"format": TICK_FORMAT, "tickCount": 6, "labelOverlap": True}


def rows_in_order() -> Spec:
    ticks = {"labelLimit": 220, "labelOverlap": False}
    return {"field": "label", "type": "nominal", "title": None, "sort": None, "axis": ticks}


def safe_title(title: str) -> str:
    """Vega-Lite puts titles into expressions, which a line break or a backslash would break. A look-alike stands in."""
    return " ".join(title.split()).replace("\\", "⧵")


def specification(
    design: Design, datasets: Mapping[str, pd.DataFrame], height: int = HEIGHT, **limits: float
) -> dict[str, Any]:
    """The Vega-Lite of a chart. `limits` become parameters, so that one design serves any range of data."""
    return json.loads(_template(design)) | {
        "height": height,
        "params": [{"name": name, "value": float(value)} for name, value in limits.items()],
        "config": {"legend": {"layout": {"direction": "vertical", "top": {"margin": 2}}}},
        "datasets": {name: _records(frame) for name, frame in datasets.items()},
    }


@lru_cache(256)
def _template(design: Design) -> str:
    """Altair takes longer to build the layers than a model takes to fit, so each design is built once."""
    with debug_mode(False):  # Or each part is checked against the schema as it is made.
        layers = [each if isinstance(each, dict) else _as_layer(each) for each in design.layers()]
    return json.dumps({"$schema": alt.SCHEMA_URL, "layer": layers})


def _as_layer(chart: alt.Chart) -> Spec:
    whole = chart.to_dict(validate=False)
    return {part: whole[part] for part in ("data", "mark", "encoding")}


def _records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """A dict for each row. JSON has no NaN or infinity, so those become None."""
    columns = [
        [None if isinstance(value, float) and not math.isfinite(value) else value for value in values.tolist()]
        for _, values in frame.items()
    ]
    names = frame.columns.tolist()
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]
