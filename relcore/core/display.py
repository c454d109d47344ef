"""Results as readable tables in Jupyter."""

from dataclasses import fields, is_dataclass
from html import escape

import pandas as pd

from relcore.core.words import number

# Enough to check a result by eye, and little enough to fit a notebook's cell.
_DIGITS = 4
_MOST_ROWS = 30


class NotebookDisplay:
    """A base class whose objects a notebook shows as `as_table()`, with any cautions below."""

    def as_table(self) -> pd.DataFrame:
        """The table that a notebook shows.

        Returns
        -------
        pandas.DataFrame
            One row, of the fields that are plain numbers or texts.
        """
        names: list[str] = [field.name for field in fields(self)] if is_dataclass(self) else []
        values = {name: getattr(self, name) for name in names}
        plain = {name: value for name, value in values.items() if isinstance(value, int | float | str)}
        if not plain:
            return pd.DataFrame({"": [repr(self)]})
        return pd.DataFrame([plain], index=[""])

    def _repr_html_(self) -> str:
        table = self.as_table().to_html(
            float_format=lambda value: number(value, _DIGITS),
            na_rep="",
            max_rows=_MOST_ROWS,
        )
        cautions = "".join(f"<p>⚠ {escape(caution)}</p>" for caution in getattr(self, "cautions", ()))
        return f"<p><b>{type(self).__name__}</b></p>{table}{cautions}"
