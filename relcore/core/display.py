"""Results as readable tables in Jupyter."""

from dataclasses import fields, is_dataclass
from html import escape

import pandas as pd

from relcore.core.words import number


class NotebookDisplay:
    def as_table(self) -> pd.DataFrame:
        """By default, the plain fields."""
        values: dict[str, object] = (
            {field.name: getattr(self, field.name) for field in fields(self)} if is_dataclass(self) else {}
        )
        plain = {name: value for name, value in values.items() if isinstance(value, int | float | str)}
        return pd.DataFrame([plain], [""]) if plain else pd.DataFrame({"": [repr(self)]})

    def _repr_html_(self) -> str:
        table = self.as_table().to_html(float_format=lambda value: number(value, 4), na_rep="", max_rows=30)
        cautions = "".join(f"<p>⚠ {escape(caution)}</p>" for caution in getattr(self, "cautions", ()))
        return f"<p><b>{type(self).__name__}</b></p>{table}{cautions}"
