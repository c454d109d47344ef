"""One web page with interactive charts, which works with no network."""

import json
from functools import cache
from html import escape
from typing import Any

from relcore.export.formulas import as_svg
from relcore.sections.markup import STYLE, picture
from relcore.sections.report.outline import Entry, Method, Report
from relcore.sections.section import Chart, section_html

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
        """An empty box. The DRAW script fills the nth box from the nth specification."""
        specs.append(chart.spec)
        return f'<div class="chart" role="img" aria-label="{escape(chart.title)}"></div>'

    def entry_html(entry: Entry) -> str:
        section = section_html(entry.section, draw=draw, typeset=_typeset, note=entry.note)
        return f'<div id="{entry.key}">{section}</div>'

    summary, *others = report.entries
    body = [
        f"<h1>{escape(report.title)}</h1><p>{escape(report.byline)}</p>",
        entry_html(summary),
        _contents(others),
        *map(entry_html, others),
        *map(_method, report.methods),
        _scripts(specs),
    ]
    page = f'<!doctype html><html lang="en">{_head(report.title)}<body>{"".join(body)}</body></html>'
    return page.encode(errors="replace")


def _head(title: str) -> str:
    return (
        f'<head><meta charset="utf-8"><title>{escape(title)}</title>'
        f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<style>{PAGE_STYLE}{STYLE}</style></head>"
    )


def _contents(entries: list[Entry]) -> str:
    links = "".join(f'<li><a href="#{entry.key}">{escape(entry.section.question)}</a></li>' for entry in entries)
    return f"<nav><h2>Contents</h2><ol>{links}</ol></nav>"


def _method(method: Method) -> str:
    paragraphs = [*map(escape, method.paragraphs), *map(_typeset, method.formulas)]
    return f"<h3>{escape(method.question)}</h3>" + "".join(f"<p>{paragraph}</p>" for paragraph in paragraphs)


def _typeset(latex: str) -> str:
    return picture(as_svg(latex), latex)


def _scripts(specs: list[dict[str, Any]]) -> str:
    # With "<" escaped, no label of a user's can close the script element.
    data = json.dumps(specs, separators=(",", ":")).replace("<", "\\u003c")
    drawing = f"<script>{_vega()}</script><script>{DRAW}</script>"
    return f'<script id="specs" type="application/json">{data}</script>{drawing}'


@cache
def _vega() -> str:
    import vl_convert

    return vl_convert.javascript_bundle(None)  # type: ignore[arg-type]
