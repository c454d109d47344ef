"""A chart as an image."""

from relcore.sections.parts import Chart

TALLEST = 800
"""In pixels. A taller chart would not fit on a printed page."""


def svg(chart: Chart, width: int, height_share: float = 1.0) -> str:
    """The chart as SVG, without the invisible layers that carry its tooltips. Nothing is fetched."""
    import vl_convert

    spec = chart.spec | {
        "width": width,
        "height": min(TALLEST, round(chart.spec["height"] * height_share)),
        "layer": [layer for layer in chart.spec["layer"] if layer["mark"].get("opacity") != 0],
        "autosize": {"type": "fit", "contains": "padding"},
    }
    return vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])
