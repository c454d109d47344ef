"""A Section is plain data. All its texts are plain text, never markup."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import wraps
from typing import Any

import pandas as pd

from relcore.study.study import Study
from relcore.words import number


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
    spec: dict[str, Any]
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

    @property
    def python(self) -> str:
        """Run beside the source files, it leaves this Section's numbers in `figures`."""
        lines = "".join(f"    {figure.label!r}: {figure.expression},\n" for figure in self.figures)
        return f"{self.code}\n\nfigures = {{\n{lines}}}\nprint(figures)" if lines else self.code


Analysis = Callable[[Study], Section]


def analysis(build: Analysis) -> Analysis:
    """Marks the Section with its source, and keeps it for as long as the data and the settings stand."""

    @wraps(build)
    def remembered(study: Study) -> Section:
        section = study.remember((build, study.settings.model_dump_json(), study.placeholders), lambda: build(study))
        return replace(section, cautions=tuple(dict.fromkeys(section.cautions)), source=study.source)

    return remembered
