"""The parts of a Section as HTML. All text is escaped."""

import base64
from collections.abc import Callable, Iterable
from html import escape

from relcore.core.cautions import Severity, as_cautions
from relcore.sections.charts.image import svg
from relcore.sections.parts import Chart, Figure, Table

MOST_ROWS = 200
"""A longer table is cut, to keep the page small. The workbook and the JSON are not cut to this."""

JUPYTER_CHART_WIDTH = 560  # pixels

SEVERITY_TITLES = {
    Severity.CHANGES_ANSWER: "May change the answer",
    Severity.WORTH_KNOWING: "Worth knowing",
    Severity.ASSUMPTION: "Assumed",
}

STYLE = """
.relcore .verdict {font-size: 1.25em; font-weight: 600}
.relcore .note {border-left: 4px solid #0072B2; padding: .2em .8em; white-space: pre-wrap}
.relcore .caution {border-left: 4px solid #8886; padding: .1em .8em; font-size: .9em}
.relcore .changes_answer {border-color: #E69F00; background: #E69F0018; padding: .5em .8em; font-size: 1em}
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


def elements(tag: str, texts: Iterable[str], css_class: str = "") -> str:
    """An element for each text that is not blank."""
    opening = f'{tag} class="{css_class}"' if css_class else tag
    return "".join(f"<{opening}>{escape(text)}</{tag}>" for text in texts if text.strip())


def picture(drawing: str, description: str) -> str:
    """An SVG drawing as an image that needs no other file."""
    data = base64.b64encode(drawing.encode()).decode()
    return f'<img alt="{escape(description)}" src="data:image/svg+xml;base64,{data}">'


def chart_as_image(chart: Chart) -> str:
    return picture(svg(chart, JUPYTER_CHART_WIDTH), chart.title)


def formula_for_jupyter(latex: str) -> str:
    return f"$${escape(latex)}$$"


def figures(shown: Iterable[Figure]) -> str:
    boxes = "".join(
        f"<div>{escape(figure.caption)}<b>{escape(figure.text)}</b><small>{escape(figure.note)}</small></div>"
        for figure in shown
    )
    return f'<div class="figures">{boxes}</div>'


def cautions(shown: Iterable[str]) -> str:
    """From the most severe down."""
    distinct = as_cautions(shown)
    return "".join(
        f'<p class="caution {severity}"><b>{title}:</b> {escape(caution)}</p>'
        for severity, title in SEVERITY_TITLES.items()
        for caution in distinct
        if caution.severity == severity
    )


def charts(shown: Iterable[Chart], draw: Callable[[Chart], str]) -> str:
    boxes = "".join(
        f"<figure><b>{escape(chart.title)}</b>{draw(chart)}<br><small>{escape(chart.caption)}</small></figure>"
        for chart in shown
    )
    return f'<div class="charts">{boxes}</div>'


def table(whole: Table) -> str:
    shown = whole.head(MOST_ROWS)
    text = shown.text()
    rows = _row("th", text.columns) + "".join(_row("td", cells) for cells in text.to_numpy())
    opening = "<details>" if shown.folded else "<details open>"
    return (
        f"{opening}<summary>{escape(shown.title)}</summary><table>{rows}</table>"
        f"<small>{escape(shown.caption)}</small></details>"
    )


def method(paragraphs: Iterable[str], formulas: Iterable[str], typeset: Callable[[str], str]) -> str:
    return elements("p", paragraphs) + "".join(f"<p>{typeset(formula)}</p>" for formula in formulas)


def folded_with_python(method_html: str, python: str) -> str:
    code = elements("pre", [python])
    return f"<details><summary>Method, and the Python that reproduces this</summary>{method_html}{code}</details>"


def _row(tag: str, cells: Iterable[object]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(str(cell))}</{tag}>" for cell in cells) + "</tr>"
