"""A Section as HTML. All of its text is escaped."""

import base64
from collections.abc import Callable, Iterable
from html import escape

from relcore.sections.charts.image import svg
from relcore.sections.section import Chart, Section, Table

MOST_ROWS = 200
STYLE = """
.relcore .verdict {font-size: 1.25em; font-weight: 600}
.relcore .note {border-left: 4px solid #0072B2; padding: .2em .8em; white-space: pre-wrap}
.relcore .caution {border-left: 4px solid #E69F00; background: #E69F0018; padding: .5em .8em}
.relcore .figures, .relcore .charts {display: flex; flex-wrap: wrap; gap: 1em; margin: 1em 0}
.relcore .figures div {flex: 1 1 9em; border: 1px solid #8885; border-radius: 8px; padding: .7em}
.relcore .figures b {display: block; font-size: 1.5em}
.relcore figure {flex: 1 1 24em; margin: 0; min-width: 0}
.relcore img {max-width: 100%}
.relcore small {opacity: .75}
.relcore details {margin: .6em 0; overflow-x: auto}
.relcore summary {cursor: pointer; font-weight: 600}
.relcore table {border-collapse: collapse; font-size: .9em}
.relcore th, .relcore td {border-bottom: 1px solid #8884; padding: .3em .7em; text-align: left}
.relcore pre {white-space: pre-wrap; font-size: .85em}
"""


def in_jupyter(section: Section) -> str:
    body = section_html(
        section, lambda chart: picture(svg(chart, 560), chart.title), lambda latex: f"$${escape(latex)}$$"
    )
    return f"<style>{STYLE}</style>{body}"


def picture(drawing: str, description: str) -> str:
    data = base64.b64encode(drawing.encode()).decode()
    return f'<img alt="{escape(description)}" src="data:image/svg+xml;base64,{data}">'


def section_html(section: Section, draw: Callable[[Chart], str], typeset: Callable[[str], str], note: str = "") -> str:
    figures = "".join(
        f"<div>{escape(figure.label)}<b>{escape(figure.text)}</b><small>{escape(figure.note)}</small></div>"
        for figure in section.figures
    )
    charts = "".join(
        f"<figure><b>{escape(chart.title)}</b>{draw(chart)}<br><small>{escape(chart.caption)}</small></figure>"
        for chart in section.charts
    )
    method = _each("p", section.method) + "".join(f"<p>{typeset(formula)}</p>" for formula in section.formulas)
    if section.code:
        method += _each("pre", [section.python])
        method = f"<details><summary>Method, and the Python that reproduces this</summary>{method}</details>"
    return (
        f'<section class="relcore">{_each("h2", [section.question])}{_each("p", [section.verdict], "verdict")}'
        f'<ul>{_each("li", section.details)}</ul>{_each("p", [note], "note")}<div class="figures">{figures}</div>'
        f'{_each("p", section.cautions, "caution")}<div class="charts">{charts}</div>'
        f"{''.join(map(_table, section.tables))}{method}</section>"
    )


def _each(tag: str, texts: Iterable[str], kind: str = "") -> str:
    opening = f'{tag} class="{kind}"' if kind else tag
    return "".join(f"<{opening}>{escape(text)}</{tag}>" for text in texts if text.strip())


def _table(table: Table) -> str:
    table = table.head(MOST_ROWS)
    text = table.text()
    rows = [("th", text.columns), *(("td", row) for row in text.to_numpy())]
    cells = "".join(f"<tr>{''.join(f'<{tag}>{escape(str(cell))}</{tag}>' for cell in row)}</tr>" for tag, row in rows)
    return (
        f"<details{' open' * (not table.folded)}><summary>{escape(table.title)}</summary><table>{cells}</table>"
        f"<small>{escape(table.caption)}</small></details>"
    )
