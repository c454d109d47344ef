"""Each asset's history on one line, so that a misreading is seen at once."""

from collections.abc import Sequence

import altair as alt
import numpy as np
import pandas as pd

from relcore.core.arrays import firsts, lasts
from relcore.records.fleet import Fleet, arrays_of, grouping_column
from relcore.records.units import DAYS_IN
from relcore.sections.charts.base import GREY, Colours, colour, finished, layer, legend, plain
from relcore.sections.common.fleet_views import age_title, mode_colours, mode_name
from relcore.sections.section import Chart
from relcore.trend.curves import thinned

MOST_ASSETS = 25
MOST_MARKS = 2000
SHAPES = {
    "Installed": "triangle-up",
    "Repair": "circle",
    "Replaced on failure": "cross",
    "Planned replacement": "diamond",
    "Still running": "triangle-right",
}


def asset_names(fleet: Fleet) -> list[str]:
    return fleet.windows[grouping_column(fleet, "asset")].astype("str").unique().tolist()


def timeline(fleet: Fleet, chosen: Sequence[str] = ()) -> Chart:
    names, data = asset_names(fleet), arrays_of(fleet)
    shown = ([name for name in names if name in chosen] if chosen else []) or names[:MOST_ASSETS]
    windows = fleet.windows.filter(["entry", "exit", "installed"])
    windows["row"] = fleet.windows[grouping_column(fleet, "asset")].astype("str")
    dated = "installed" in windows and bool(windows["installed"].notna().all()) and fleet.time_unit in DAYS_IN
    first, last = firsts(data.unit), lasts(data.unit)
    renewed = last & windows["row"].where(last).duplicated(keep="last").to_numpy()
    if dated:  # in milliseconds, as Vega counts time
        born, tick = (windows["installed"] - pd.Timestamp(0)).dt.total_seconds() * 1e3, DAYS_IN[fleet.time_unit] * 864e5
    else:  # an asset's units are laid end to end
        lives = windows["exit"] * last
        born, tick = lives.groupby(windows["row"]).cumsum() - lives, 1.0
    windows = windows.assign(born=born, start=born + tick * windows["entry"], stop=born + tick * windows["exit"])
    kept = windows["row"].isin(shown).to_numpy()
    failed = np.isin(np.arange(len(windows)), data.window[data.ends_watch])
    replaced = np.isin(np.arange(len(windows)), data.window[data.replaces])

    colours, parts = mode_colours(fleet) or {"": GREY}, []
    for kind, rows, column in (
        ("Installed", first & ~windows["row"].duplicated().to_numpy() & fleet.origin_known, "born"),
        ("Planned replacement", renewed & ~replaced, "stop"),
        ("Still running", last & ~renewed & ~failed, "stop"),
    ):
        parts.append(
            windows[rows & kept].assign(x=windows[column], kind=kind, series="")[["row", "x", "kind", "series"]]
        )
    events = thinned(np.flatnonzero(kept[data.window]), MOST_MARKS)
    owners = windows.iloc[data.window[events]]
    failures = pd.DataFrame(
        {
            "row": owners["row"].array,
            "x": owners["born"].to_numpy() + tick * data.age[events],
            "kind": np.where(data.replaces[events], "Replaced on failure", "Repair"),
            "series": [mode_name(fleet.modes[mode]) for mode in data.mode[events]],
        }
    )
    failures["mode"] = failures["series"]
    if (rare := ~failures["series"].isin(list(colours))).any():
        failures["series"], colours = failures["series"].mask(rare, "Rarer modes"), colours | {"Rarer modes": GREY}
    datasets = {
        "lives": windows[kept & last].filter(["row", "born", "stop"]).rename(columns={"born": "x"}),
        "watches": windows[kept].filter(["row", "start", "stop"]).rename(columns={"start": "x"}),
        "marks": pd.concat(parts).dropna(),
        "failures": failures,
    }
    datasets = {name: frame.iloc[thinned(np.arange(len(frame)), MOST_MARKS)] for name, frame in datasets.items()}
    title = "Date" if dated else age_title(fleet).replace("Age", "Age of the asset" if renewed.any() else "Age")
    caption = "A thick line is time under watch; a dotted one is time in service with no records."
    caption += f" {len(shown):,} of {len(names):,} assets are drawn." * (len(shown) < len(names))
    caption += f" Failures are thinned to {MOST_MARKS:,}." * bool(kept[data.window].sum() > MOST_MARKS)
    kinds = tuple(kind for kind in SHAPES if kind in {*datasets["marks"]["kind"], *failures["kind"]})
    look = kinds, tuple(shown), tuple(colours.items()), title, dated, 80 if len(failures) < 15 * len(shown) else 30
    spec = finished(_layers, look, datasets, 190 + 22 * len(shown))
    return Chart("The history of each asset", spec, caption)


def _layers(
    kinds: tuple[str, ...], assets: tuple[str, ...], colours: Colours, title: str, dated: bool, size: int
) -> list[alt.Chart]:
    field = "x:T" if dated else "x:Q"
    scale = alt.Scale(type="utc" if dated else "linear", padding=10, nice=False)
    x = alt.X(field, title=plain(title), scale=scale, axis=alt.Axis(tickCount=8, labelOverlap=True))
    y = alt.Y("row:N", title=None, scale=alt.Scale(domain=list(assets)))
    shape = alt.Shape(
        "kind:N", scale=alt.Scale(domain=list(kinds), range=[SHAPES[k] for k in kinds]), legend=legend(columns=3)
    )
    when = alt.Tooltip(field, title=plain(title), format="%Y-%m-%d" if dated else ",.5~r")
    when = when.formatType("utc") if dated else when
    tips = [alt.Tooltip("row:N", title="Asset"), when, alt.Tooltip("kind:N", title="Record")]
    return [
        layer("lives").mark_rule(color=GREY, strokeDash=[2, 3]).encode(x, y, x2="stop"),
        layer("watches").mark_rule(color=GREY, strokeWidth=5, opacity=0.35).encode(x, y, x2="stop"),
        layer("marks").mark_point(color=GREY, filled=True, size=80, opacity=1).encode(x, y, shape, tooltip=tips),
        layer("failures")
        .mark_point(filled=True, size=size, opacity=0.9)
        .encode(x, y, shape, colour(colours), tooltip=[*tips, alt.Tooltip("mode:N", title="Mode")]),
    ]
