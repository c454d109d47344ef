"""One web page with interactive charts, which works with no network."""

import json
from functools import cache
from html import escape
from typing import Any

from relcore.export.formulas import as_svg
from relcore.sections.markup import STYLE, picture, section_html
from relcore.sections.report.outline import Report
from relcore.sections.section import Chart

POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline' 'unsafe-eval'"
PAGE_STYLE = """
body {font: 16px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 64em; margin: auto; padding: 1em}
section, nav {border-top: 1px solid #8885; margin-top: 2em}
.chart {display: block; width: 100%}
"""
DRAW = """
const specs = JSON.parse(document.getElementById("specs").textContent);
document.querySelectorAll(".chart").forEach((box, n) => vegaEmbed(
    box,
    {...specs[n], width: "container", autosize: {type: "fit", contains: "padding"}},
    {actions: false, renderer: "svg"}
));
"""


def export(report: Report) -> bytes:
    specs: list[dict[str, Any]] = []

    def draw(chart: Chart) -> str:
        specs.append(chart.spec)
        return f'<div class="chart" role="img" aria-label="{escape(chart.title)}"></div>'

    def typeset(latex: str) -> str:
        return picture(as_svg(latex), latex)

    first, *parts = (
        f'<div id="{e.key}">{section_html(e.section, draw, typeset, e.note)}</div>' for e in report.entries
    )
    parts += [
        f"<h3>{escape(question)}</h3>"
        + "".join(f"<p>{text}</p>" for text in [*map(escape, words), *map(typeset, formulas)])
        for question, words, formulas in report.methods
    ]
    links = "".join(
        f'<li><a href="#{entry.key}">{escape(entry.section.question)}</a></li>' for entry in report.entries[1:]
    )
    data = json.dumps(specs, separators=(",", ":")).replace("<", "\\u003c")
    return (
        f'<!doctype html><html lang="en"><head><meta charset="utf-8"><title>{escape(report.title)}</title>'
        f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">'
        f'<meta name="viewport" content="width=device-width, initial-scale=1"><style>{PAGE_STYLE}{STYLE}</style></head>'
        f"<body><h1>{escape(report.title)}</h1><p>{escape(report.byline)}</p>{first}"
        f"<nav><h2>Contents</h2><ol>{links}</ol></nav>{''.join(parts)}"
        f'<script id="specs" type="application/json">{data}</script><script>{_vega()}</script><script>{DRAW}</script>'
        "</body></html>"
    ).encode(errors="replace")


@cache
def _vega() -> str:
    import vl_convert

    return vl_convert.javascript_bundle(None)  # type: ignore[arg-type]
