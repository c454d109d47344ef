"""A chart as a picture."""

from relcore.sections.section import Chart

TALLEST = 800


def svg(chart: Chart, width: int, height_share: float = 1.0) -> str:
    """Without the unseen layers that carry tooltips. Nothing is fetched."""
    import vl_convert

    layers = [layer for layer in chart.spec["layer"] if layer["mark"].get("opacity") != 0]
    size = {"width": width, "height": min(TALLEST, round(chart.spec["height"] * height_share))}
    spec = chart.spec | size | {"layer": layers, "autosize": {"type": "fit", "contains": "padding"}}
    return vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])
