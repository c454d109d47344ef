"""A table of repair durations."""

import numpy as np
import pandas as pd

from relcore.ingest.layouts.meanings import END
from relcore.ingest.layouts.plain import covariate_table, require_usable_rows, role_labels, row_meanings
from relcore.ingest.reading import Trace
from relcore.ingest.sheet import Sheet
from relcore.records.repairs import Repairs


def read_durations(sheet: Sheet, trace: Trace) -> Repairs:
    """A row is a repair, or a stretch of one where a column says which repair it belongs to."""
    column = sheet.require("duration")
    duration = sheet.values("duration")
    sheet.set_aside(duration < 0, "is a negative duration", column)
    meanings = row_meanings(sheet, trace, marked_open=column.marked_open)
    if "event" not in sheet.roles:  # There is then no label whose meaning the user could change.
        trace.labels = []

    labels = {role: role_labels(sheet, role) for role in ("asset", "repair") if role in sheet.roles}
    if "repair" in labels:
        incomplete = labels["repair"][~sheet.used]
        sheet.set_aside(labels["repair"].isin(incomplete).to_numpy(), "lost another of its rows", sheet.roles["repair"])
        trace.assume(
            "The rows of one repair are its stretches, in order, each with its own duration.", "repair_stretches"
        )
    require_usable_rows(sheet, trace)

    rows = np.flatnonzero(sheet.used)
    unit, factor = sheet.unit(column, sheet.choices.duration_unit or sheet.choices.time_unit, trace.assumptions)
    table = pd.DataFrame({"duration": duration[rows] * factor, "censored": meanings.kind[rows] == END})
    for role, values in labels.items():
        table[role] = values.array[rows]
    table = table.join(covariate_table(sheet, rows, trace))
    return Repairs(table, time_unit=unit, cautions=trace.all_cautions())
