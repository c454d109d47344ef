"""Cancelled orders, which every layout with record types leaves out."""

from relcore.core.words import count
from relcore.ingest.layouts.meanings import rows_whose_label
from relcore.ingest.reading import Trace
from relcore.ingest.sheet import Sheet
from relcore.ingest.values.labels import is_raised, says_cancelled
from relcore.ingest.values.vocabulary import header_score


def set_aside_cancelled(sheet: Sheet, trace: Trace) -> None:
    """An order is cancelled by its status, or by a flag of deletion. A filter on that column overrides this."""
    filtered = [sheet.table.find(name) for name in sheet.choices.keep]
    for column in sheet.table.columns.values():
        if column in filtered:
            continue
        if header_score(column.name, "status"):
            cancelled = rows_whose_label(column, says_cancelled) & sheet.used
        elif header_score(column.name, "deleted"):
            cancelled = rows_whose_label(column, is_raised) & sheet.used
        else:
            continue
        if cancelled.any():
            sheet.set_aside(cancelled, "marks a cancelled order", column, chosen=True, code="cancelled")
            trace.assume(
                f'"{column.name}" marks {count(cancelled.sum(), "order")} as cancelled. Such orders are left out, '
                "unless you filter on that column.",
                "cancelled_orders",
            )
