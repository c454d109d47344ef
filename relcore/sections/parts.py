"""The parts of a Section: figures, charts and tables. All their texts are plain text, never markup."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import pandas as pd

from relcore.core.words import number

SMALLEST_P_SHOWN = 0.001
"""Below this a p-value's digits rest on the far tail of an approximation, and mean little."""

COMMON_HEADINGS = {"Lower": "95% from", "Upper": "95% to"}
"""These columns mean the same in every table."""

SCORES = ("Log-likelihood", "AIC", "BIC")
"""These columns are compared by their differences, so they keep two decimals however large they are."""


@dataclass(frozen=True)
class Figure:
    """One key number of a Section.

    Attributes
    ----------
    label : str
        The name under which programs find it, in a JSON report and in a Section's Python. It does not change.
    text : str
        The number as a person reads it, rounded and with its unit.
    note : str
        A line to go beneath it, such as its interval.
    value : float
        The number itself.
    expression : str
        Python that gives `value`, once the Section's `code` has run.
    caption : str
        What the number is, as pages and reports put it. By default it is the label.
    """

    label: str
    text: str
    note: str
    value: float
    expression: str
    caption: str = ""

    def __post_init__(self) -> None:
        if not self.caption:
            object.__setattr__(self, "caption", self.label)


@dataclass(frozen=True)
class Chart:
    """One chart of a Section.

    Attributes
    ----------
    title : str
        What it shows.
    spec : dict
        A Vega-Lite specification, with its data under "datasets".
    caption : str
        How to read it.
    """

    title: str
    spec: dict[str, Any] = field(repr=False)
    caption: str = ""


@dataclass(frozen=True)
class Table:
    """One table of a Section.

    Attributes
    ----------
    title : str
        What it holds.
    frame : DataFrame
        The cells, with numbers unrounded. A column whose name is "p", or ends in that word, holds p-values.
    caption : str
        How to read it.
    digits : int
        The significant digits to which its numbers are shown.
    folded : bool
        Whether a page shows it only when asked.
    in_pdf : bool
        Whether the PDF report prints it. The other formats hold every table.
    headings : mapping
        What a person reads above a column, by its name in `frame`, where the name itself will not do.

    Examples
    --------
    >>> frame = pd.DataFrame({"Rate": [0.012345], "p": [0.00002]})
    >>> rc.Table("Rates", frame).text().to_dict("records")
    [{'Rate': '0.0123', 'p': '< 0.001'}]
    """

    title: str
    frame: pd.DataFrame
    caption: str = ""
    digits: int = 3
    folded: bool = False
    in_pdf: bool = True
    headings: Mapping[str, str] = field(default_factory=dict)

    @property
    def header(self) -> list[str]:
        """What a person reads above each column."""
        headings = {**COMMON_HEADINGS, **self.headings}
        return [headings.get(name, str(name)) for name in self.frame.columns]

    def head(self, rows: int) -> "Table":
        """The table cut to its first rows. If any are lost, the caption says so.

        Parameters
        ----------
        rows : int
            How many to keep.

        Returns
        -------
        Table
        """
        if len(self.frame) <= rows:
            return self
        return replace(self, frame=self.frame.head(rows), caption=f"{self.caption} Only {rows} rows are shown here.")

    def text(self) -> pd.DataFrame:
        """The cells as a person reads them.

        Returns
        -------
        DataFrame
            Of the same shape as `frame`, with a text in every cell and the `headings` above.
        """
        columns = {}
        for name, values in self.frame.items():
            columns[name] = values.astype(object).map(partial(self._cell_text, str(name)))
        return pd.DataFrame(columns).set_axis(self.header, axis="columns")

    def _cell_text(self, column: str, value: Any) -> str:
        if pd.isna(value):
            return ""
        if isinstance(value, bool):
            return "yes" if value else "no"
        if not isinstance(value, float):
            return str(value).removesuffix(" 00:00:00")  # A date needs no time of day.
        if column == "p" or column.endswith(" p"):
            return f"< {SMALLEST_P_SHOWN}" if value < SMALLEST_P_SHOWN else number(value, 2)
        if column in SCORES:
            return f"{value:,.2f}"
        return number(value, self.digits)
