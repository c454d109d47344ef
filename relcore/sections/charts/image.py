"""A chart as an image."""

from relcore.sections.parts import Chart

TALLEST = 760
"""In pixels. A taller chart would not fit on a printed page."""


def has_rows(chart: Chart) -> bool:
    """Whether it has a labelled row for each thing compared. Those need their height, where a curve can shrink."""
    return any(layer["encoding"].get("y", {}).get("type") == "nominal" for layer in chart.spec["layer"])


def svg(chart: Chart, width: int, tallest: int = TALLEST) -> str:
    """The chart as SVG, without the invisible layers that carry its tooltips. Nothing is fetched."""
    import vl_convert

    spec = chart.spec | {
        "width": width,
        "height": min(tallest, chart.spec["height"]),
        "layer": [layer for layer in chart.spec["layer"] if layer["mark"].get("opacity") != 0],
        "autosize": {"type": "fit", "contains": "padding"},
    }
    return vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])
