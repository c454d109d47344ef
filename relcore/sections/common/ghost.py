"""An earlier answer, drawn faintly behind the present one."""

from dataclasses import replace
from typing import Any

from relcore.sections.section import Chart, Section

GHOSTED = ("lines", "marks")
"""The datasets of a Plot that hold its curves, and the marks on them."""

TODAY = "today"
"""The label of the mark on today's interval."""

Row = dict[str, Any]

ROOM_PAST_MARK = 1.1
FAINT = 0.5
LOOKS: dict[str, dict[str, Any]] = {
    "line": {"strokeDash": [3, 3], "strokeWidth": 2},
    "circle": {"size": 90},
    "text": {"dy": {"expr": "datum.is_lower ? 18 : -14"}, "fontSize": 12, "fontWeight": "normal", "opacity": 0.8},
}


def with_ghost(section: Section, earlier: Section) -> Section:
    """The Section with the earlier verdict as its first detail, and the earlier curves in its main chart."""
    charts = list(section.charts)
    if charts and earlier.charts:
        charts[0] = _chart_with_ghost(charts[0], earlier.charts[0])
    before = "The verdict was the same before the last change."
    if earlier.verdict != section.verdict:
        before = f"Before the last change: {earlier.verdict}"
    return replace(section, charts=charts, details=[before, *section.details])


def _chart_with_ghost(chart: Chart, earlier: Chart) -> Chart:
    ghosts = [_faint(layer) for layer in earlier.spec["layer"] if _is_ghosted(layer)]
    if not ghosts or chart.title != earlier.title:  # Under another title, the axes hold something else.
        return chart
    data = earlier.spec["datasets"]
    marks = _earlier_marks(data.get("marks", []), present=chart.spec["datasets"].get("marks", []))
    # The earlier curves end where the present ones do, unless that would lose a mark.
    present_end = max(row["x"] for row in chart.spec["datasets"]["lines"])
    end = max([present_end, *(ROOM_PAST_MARK * row["x"] for row in marks)])
    datasets = chart.spec["datasets"] | {"earlier_lines": [row for row in data["lines"] if row["x"] <= end]}
    if marks:
        datasets["earlier_marks"] = marks
    ghosts = [layer for layer in ghosts if layer["data"]["name"] in datasets]

    # The axis reaches as high as either chart's did, so that both curves are in view.
    limits = [
        own | {"value": max(own["value"], other["value"])}
        for own, other in zip(chart.spec["params"], earlier.spec["params"], strict=True)
    ]
    spec = chart.spec | {"layer": [*ghosts, *chart.spec["layer"]], "datasets": datasets, "params": limits}
    return replace(chart, spec=spec, caption=f"{chart.caption} Dotted is the answer before the last change.")


def _earlier_marks(earlier: list[Row], present: list[Row]) -> list[Row]:
    """`is_lower` puts a label on the side that is away from the present curve. Today's interval has not moved."""
    height_now = {row["series"]: row["y"] for row in present if row["text"] != TODAY}
    return [
        row | {"text": f"was {row['text']}", "is_lower": row["y"] < height_now.get(row["series"], 0)}
        for row in earlier
        if row["text"] != TODAY
    ]


def _is_ghosted(layer: dict[str, Any]) -> bool:
    is_visible = layer["mark"].get("opacity") != 0
    return is_visible and layer["data"]["name"] in GHOSTED


def _faint(layer: dict[str, Any]) -> dict[str, Any]:
    return {
        "data": {"name": f"earlier_{layer['data']['name']}"},
        "mark": layer["mark"] | {"opacity": FAINT} | LOOKS[layer["mark"]["type"]],
        "encoding": {channel: field for channel, field in layer["encoding"].items() if channel != "strokeDash"},
    }
