"""A table with the number of failures and the exposure of each source."""

import numpy as np
import pandas as pd

from relcore.core.words import quoted
from relcore.ingest.checks.totals import totals_cautions
from relcore.ingest.layouts.plain import covariate_table, filter_rows, require_usable_rows, role_labels
from relcore.ingest.reading import Trace
from relcore.ingest.sheet import Sheet
from relcore.records.counts import Counts


def read_totals(sheet: Sheet, trace: Trace) -> Counts:
    """Rows of the same source and component are added up. Without a column of sources, each row is one."""
    failures = sheet.values("failures")
    exposure = sheet.values("exposure")
    sheet.set_aside((failures < 0) | (failures % 1 > 0), "is not a whole number from 0 up", sheet.roles["failures"])
    sheet.set_aside(exposure <= 0, "is not above 0", sheet.roles["exposure"])
    labels: dict[str, pd.Series] = {
        role: role_labels(sheet, role) for role in ("component", "source") if role in sheet.roles
    }
    if "source" not in labels:
        labels["source"] = pd.Series(np.arange(len(failures)) + 1).astype("str")
    filter_rows(sheet)
    require_usable_rows(sheet, trace)

    rows = np.flatnonzero(sheet.used)
    unit, factor = sheet.unit(sheet.roles["exposure"], sheet.choices.time_unit, trace.assumptions)
    table = pd.DataFrame({**labels, "failures": failures, "exposure": exposure * factor})
    table = table.iloc[rows].reset_index(drop=True).join(covariate_table(sheet, rows, trace))
    trace.cautions.extend(totals_cautions(sheet, table))
    if trace.covariates:
        trace.assume(
            f"The rates take no account of {quoted(trace.covariates)}. To get a rate for each value of a column, "
            "make it the component.",
            "covariates_not_in_rates",
        )

    if table.duplicated(list(labels)).any():
        table = table.groupby(list(labels), as_index=False, sort=False)[["failures", "exposure"]].sum()
        trace.assume("Rows of the same source were added up.", "sources_added_up")
    return Counts(table, time_unit=unit, cautions=trace.all_cautions())
