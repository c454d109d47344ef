"""Charts in Altair. Fields have fixed names, so that a user's names only ever appear as data or as titles."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import cycle
from typing import Any

import altair as alt
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relcore.sections.section import Chart

# Okabe and Ito's colours for modes, and Tol's for levels: both are safe for colour-blind readers.
MODE_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#999933")
LEVEL_COLOURS = ("#339988", "#AA4499", "#6688CC", "#CC9922", "#CC6677", "#669933", "#8866CC", "#44AACC", "#AA7744")
GREY = "#888888"
BLUE = MODE_COLOURS[0]
DASHES = ([1, 0], [7, 4], [2, 3], [10, 3, 2, 3], [14, 6], [2, 7])
HEIGHT = 420
PLAIN = ",.9~g"


def level_colours(labels: Iterable[str]) -> dict[str, str]:
    return dict(zip(labels, cycle(LEVEL_COLOURS)))


def layer(name: str) -> alt.Chart:
    return alt.Chart(alt.NamedData(name))


def colour(colours: Mapping[str, str]) -> alt.Color:
    scale = alt.Scale(domain=list(colours), range=list(colours.values()))
    return alt.Color("series:N", scale=scale, legend=legend() if len(colours) > 1 else None)


def legend(**more: Any) -> alt.Legend:
    return alt.Legend(title=None, orient="top", columns=3, labelLimit=220, symbolOpacity=1, **more)


def plain(title: str) -> str:
    """Vega-Lite puts titles into expressions, where a backslash would begin an escape."""
    return title.replace("\\", "⧵")


def finished(layers: list[Any], datasets: Mapping[str, pd.DataFrame], height: int = HEIGHT) -> dict[str, Any]:
    spec = alt.layer(*layers).properties(height=height).to_dict(validate=False)
    spec["config"] = {"legend": {"layout": {"direction": "vertical", "top": {"margin": 2}}}}
    finite = {name: frame.replace([np.inf, -np.inf], np.nan).astype(object) for name, frame in datasets.items()}
    return spec | {"datasets": {name: f.where(f.notna(), None).to_dict("records") for name, f in finite.items()}}


class Plot:
    """Curves, bands, dots and marks on one pair of axes. `colours` names each series."""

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
        self.titles, self.colours = (plain(x_title), plain(y_title)), dict(colours)
        self.top, self.share, self.log_x, self.log_y = 1.0 if share and top is None else top, share, log_x, log_y
        self._rows: dict[str, list[pd.DataFrame]] = defaultdict(list)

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
        self._add("marks", series=series, x=[x], y=[y], text=text)

    def level(self, series: str, y: float, text: str) -> None:
        self._add("levels", series=series, y=[y], text=text)

    def shade(self, start: float, stop: float, text: str) -> None:
        if stop > start:
            self._add("shades", x=[start], right=[stop], text=text)

    def chart(self, title: str, caption: str = "") -> Chart:
        data = {name: pd.concat(frames, ignore_index=True) for name, frames in self._rows.items()}
        x, y = self._axes(data)
        hue, form = colour(self.colours), ".1%" if self.share else ",.4~r"
        tips = [
            alt.Tooltip("series:N", title="Series"),
            alt.Tooltip("x:Q", title=self.titles[0], format=",.4~r"),
            alt.Tooltip("y:Q", title=self.titles[1], format=form),
        ]
        styles = list(
            dict.fromkeys(style for name in ("lines", "steps") if name in data for style in data[name]["style"])
        )
        dashes = alt.StrokeDash(
            "style:N",
            scale=alt.Scale(domain=styles, range=list(DASHES)),
            legend=legend(symbolSize=700, symbolStrokeWidth=2) if len(styles) > 1 and all(styles) else None,
        )
        layers = []
        for name in sorted(data, key=_ORDER.index):
            base = layer(name)
            joins: dict[str, Any] = {"interpolate": "step-after" if name.startswith("step") else "linear", "clip": True}
            if name == "shades":
                layers.append(base.mark_rect(color=GREY, opacity=0.12).encode(x, x2="right:Q"))
                layers.append(
                    base.mark_text(color=GREY, align="left", dx=5, dy=-10, y="height").encode(x, text="text:N")
                )
            elif name == "bars":
                layers.append(
                    base.mark_rect(opacity=0.35).encode(x, y, hue, x2="right:Q", y2=alt.datum(0), tooltip=tips)
                )
            elif name.endswith("bands"):
                low = alt.Y("lower:Q", title=self.titles[1], scale=y["scale"], axis=y["axis"])
                layers.append(base.mark_area(opacity=0.16, **joins).encode(x, low, hue, y2="upper:Q", detail="style:N"))
            elif name in ("lines", "steps"):
                layers.append(base.mark_line(strokeWidth=2.5 - (name == "steps"), **joins).encode(x, y, hue, dashes))
                layers.append(base.mark_circle(opacity=0, size=160, clip=True).encode(x, y, tooltip=tips))
            elif name == "levels":
                layers.append(base.mark_rule(strokeDash=[5, 4], clip=True).encode(y, hue, tooltip=tips[::2]))
                layers.append(base.mark_text(align="right", x="width", dy=-8, clip=True).encode(y, hue, text="text:N"))
            else:
                size = 150 if name == "marks" else 28
                layers.append(base.mark_circle(size=size, opacity=0.9, clip=True).encode(x, y, hue, tooltip=tips))
                if name == "marks":
                    layers.append(
                        base.mark_text(dy=20, fontSize=14, fontWeight="bold").encode(x, y, hue, text="text:N")
                    )
        return Chart(title, finished(layers, data), caption)

    def _add(self, name: str, **columns: Any) -> None:
        self._rows[name].append(pd.DataFrame({key: np.asarray(v) if np.ndim(v) else v for key, v in columns.items()}))

    def _axes(self, data: dict[str, pd.DataFrame]) -> tuple[alt.X, alt.Y]:
        """A band may run off the top, so that a wild limit does not flatten the curves."""

        def highest(column: str) -> float:
            values = np.concatenate([[0], *(frame[column] for frame in data.values() if column in frame)])
            return float(values[np.isfinite(values)].max())

        top = self.top or 1.05 * max(highest("y"), min(highest("upper"), 2 * highest("y"))) or 1
        for frame in data.values():
            for column in {"y", "lower", "upper"} & set(frame) if not self.log_y else ():
                frame[column] = frame[column].clip(upper=1e3 * top if column == "y" else top)
        x_scale = alt.Scale(type="log" if self.log_x else "linear", nice=False, zero=False)
        y_scale = alt.Scale(type="log") if self.log_y else alt.Scale(domain=[0, top], nice=False)
        y_axis = alt.Axis(format="~%" if self.share else PLAIN, tickCount=6)
        return (
            alt.X(
                "x:Q", title=self.titles[0], scale=x_scale, axis=alt.Axis(format=PLAIN, tickCount=6, labelOverlap=True)
            ),
            alt.Y("y:Q", title=self.titles[1], scale=y_scale, axis=y_axis),
        )


_ORDER = ("shades", "bars", "step_bands", "bands", "levels", "steps", "lines", "dots", "marks")


def forest(
    title: str,
    rows: pd.DataFrame,
    x_title: str,
    colours: Mapping[str, str],
    *,
    line: float | None = 1,
    caption: str = "",
) -> Chart:
    """Estimates with intervals, on a log scale. `rows` has `label, series, x, lower, upper`; `line` is drawn across."""
    rows = rows[rows["x"] > 0]
    floor, ceiling = rows["x"].min() / 50, rows["x"].max() * 50
    rows = rows.assign(left=rows["lower"].clip(lower=floor), right=rows["upper"].clip(upper=ceiling))
    ends = [rows["left"].min(), rows["right"].max(), *([line] if line else [])]
    scale = alt.Scale(type="log", domain=[np.nanmin(ends) / 1.15, np.nanmax(ends) * 1.15], nice=False)
    axis = alt.Axis(format=PLAIN, tickCount=6, labelOverlap=True)
    x, left = (alt.X(f"{name}:Q", title=plain(x_title), scale=scale, axis=axis) for name in ("x", "left"))
    order = alt.Scale(domain=rows["label"].unique().tolist())
    shared: list[Any] = [alt.Y("label:N", title=None, scale=order, axis=alt.Axis(labelLimit=260)), colour(colours)]
    most = int(rows["label"].value_counts().max())
    if most > 1:
        shared.append(alt.YOffset("series:N", scale=alt.Scale(domain=list(colours))))
    tips = [alt.Tooltip("label:N", title="Row"), alt.Tooltip("series:N", title="Series")]
    tips += [alt.Tooltip(f"{k}:Q", title=v, format=",.3~r") for k, v in _LIMITS.items()]
    layers = [
        layer("rows").mark_rule(strokeWidth=2.5).encode(left, *shared, x2="right:Q", tooltip=tips),
        layer("rows").mark_circle(size=110, opacity=1).encode(x, *shared, tooltip=tips),
    ]
    datasets = {"rows": rows}
    if line:
        layers.insert(0, layer("line").mark_rule(color=GREY, strokeDash=[5, 4]).encode(x))
        datasets["line"] = pd.DataFrame({"x": [line]})
    return Chart(title, finished(layers, datasets, 130 + rows["label"].nunique() * (12 + 14 * most)), caption)


_LIMITS = {"x": "Estimate", "lower": "Lower limit", "upper": "Upper limit"}


def stacked_bars(title: str, table: pd.DataFrame, x_title: str) -> Chart:
    """A bar for each row, in a part for each column."""
    table = table.loc[:, table.any()]
    rows = table.rename_axis(index="label", columns="series").stack().rename("x").reset_index()
    rows["order"] = rows.groupby("label").cumcount()
    bars = layer("rows").mark_bar(size=28)
    bars = bars.encode(
        alt.X("x:Q", title=plain(x_title), axis=alt.Axis(format=PLAIN, tickCount=6)),
        alt.Y("label:N", title=None, scale=alt.Scale(domain=table.index.tolist()), axis=alt.Axis(labelLimit=240)),
        colour(level_colours(table.columns)),
        order="order:Q",
        tooltip=[alt.Tooltip("series:N", title="Part"), alt.Tooltip("x:Q", title=plain(x_title), format=",.3~r")],
    )
    return Chart(title, finished([bars], {"rows": rows}, 130 + 40 * len(table)))
