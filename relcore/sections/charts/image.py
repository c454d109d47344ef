"""A chart as an image."""

from relcore.sections.parts import Chart

TALLEST = 760
"""In pixels. A taller chart would not fit on a printed page."""


def svg(chart: Chart, width: int, curve_height: int | None = None) -> str:
    """The chart as SVG, without the invisible layers that carry its tooltips. Nothing is fetched.

    `curve_height` replaces the height of any chart but one of labelled rows, which needs room for each.
    """
    import vl_convert

    has_rows = any(layer["encoding"].get("y", {}).get("type") == "nominal" for layer in chart.spec["layer"])
    height = chart.spec["height"] if has_rows or not curve_height else curve_height
    spec = chart.spec | {
        "width": width,
        "height": min(TALLEST, height),
        "layer": [layer for layer in chart.spec["layer"] if layer["mark"].get("opacity") != 0],
        "autosize": {"type": "fit", "contains": "padding"},
    }
    return vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])
