"""A Section is plain data. All its texts are plain text, never markup."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from typing import Any

import pandas as pd

from relcore.core.words import number
from relcore.sections.glossary import terms_in
from relcore.study.study import Study


@dataclass(frozen=True)
class Figure:
    """`text` is `value` as a person reads it. `expression` gives that value after the Section's `code` has run."""

    label: str
    text: str
    note: str
    value: float
    expression: str


@dataclass(frozen=True)
class Chart:
    title: str
    spec: dict[str, Any] = field(repr=False)
    """Vega-Lite, with its data under "datasets"."""
    caption: str = ""


@dataclass(frozen=True)
class Table:
    """`frame` holds real numbers. A column whose name is or ends in "p" holds p-values."""

    title: str
    frame: pd.DataFrame
    caption: str = ""
    digits: int = 3
    folded: bool = False

    def head(self, rows: int) -> "Table":
        if len(self.frame) <= rows:
            return self
        return replace(self, frame=self.frame.head(rows), caption=f"{self.caption} Only {rows} rows are shown here.")

    def text(self) -> pd.DataFrame:
        return pd.DataFrame({name: self._written(str(name), values) for name, values in self.frame.items()})

    def _written(self, name: str, values: pd.Series) -> pd.Series:
        def written(value: Any) -> str:
            if pd.isna(value):
                return ""
            if isinstance(value, bool):
                return "yes" if value else "no"
            if not isinstance(value, float):
                return str(value).removesuffix(" 00:00:00")
            if name.split()[-1:] == ["p"]:
                return "< 0.001" if value < 0.001 else number(value, 2)
            return f"{value:,.2f}" if name in ("Log-likelihood", "AIC", "BIC") else number(value, self.digits)

        return values.astype(object).map(written)


@dataclass(frozen=True)
class Section:
    """The first chart is the one that shows the verdict. `formulas` are LaTeX."""

    question: str
    verdict: str
    details: Sequence[str] = ()
    figures: Sequence[Figure] = ()
    charts: Sequence[Chart] = ()
    cautions: Sequence[str] = ()
    tables: Sequence[Table] = ()
    method: Sequence[str] = ()
    formulas: Sequence[str] = ()
    code: str = ""
    source: str = ""
    summary_details: Sequence[str] = ()
    summary_figure: Figure | None = None

    @cached_property
    def terms(self) -> dict[str, str]:
        """What the terms mean that a reader sees first."""
        figures = (f"{figure.label} {figure.note}" for figure in self.figures)
        charts = (f"{chart.title} {chart.caption}" for chart in self.charts)
        columns = (" ".join(map(str, table.frame.columns)) for table in self.tables if not table.folded)
        return terms_in(" ".join([self.verdict, *self.details, *figures, *charts, *columns]))

    def _repr_html_(self) -> str:
        from relcore.sections.markup import in_jupyter

        return in_jupyter(self)

    @property
    def python(self) -> str:
        """Run beside the source files, it leaves this Section's numbers in `figures`."""
        lines = "".join(f"    {figure.label!r}: {figure.expression},\n" for figure in self.figures)
        return f"{self.code}\n\nfigures = {{\n{lines}}}\nprint(figures)" if lines else self.code


Analysis = Callable[[Study], Section]


def analysis(build: Analysis) -> Analysis:
    """Marks the Section with its source, and keeps it for as long as the data and the settings stand."""

    def marked(study: Study) -> Section:
        section = build(study)
        return replace(section, cautions=tuple(dict.fromkeys(section.cautions)), source=section.source or study.source)

    @wraps(build)
    def remembered(study: Study) -> Section:
        key = build, study.settings.model_dump_json(), study.placeholders, study.example
        return study.remember(key, lambda: marked(study))

    return remembered
