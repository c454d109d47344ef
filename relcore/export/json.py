"""The whole report as strict JSON. A missing number is null, and an infinite one "Infinity"."""

import json
import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from relcore.sections.report.outline import Entry, Report

FORMAT = 1


def export(report: Report) -> bytes:
    content = {"format": FORMAT, "title": report.title, "byline": report.byline}
    return json.dumps(_plain(content | {"sections": list(map(_section, report.entries))}), allow_nan=False).encode()


def _section(entry: Entry) -> dict[str, Any]:
    section = entry.section
    texts = ("question", "verdict", "details", "cautions", "method", "formulas", "python")
    return {"key": entry.key, "note": entry.note, **{name: getattr(section, name) for name in texts}} | {
        "figures": list(map(asdict, section.figures)),
        "tables": [
            {"title": table.title, "caption": table.caption, **table.frame.to_dict("split", index=False)}
            for table in section.tables
        ],
        "charts": [{"title": chart.title, "caption": chart.caption, "spec": chart.spec} for chart in section.charts],
    }


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    value = value.item() if isinstance(value, np.generic | np.ndarray) else value
    if pd.isna(value):
        return None
    if isinstance(value, float) and math.isinf(value):
        return json.dumps(value)
    return value.isoformat() if isinstance(value, pd.Timestamp) else value
