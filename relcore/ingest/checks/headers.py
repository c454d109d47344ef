"""Columns without a role whose headers say that they matter."""

from relcore.ingest.sheet import Sheet
from relcore.ingest.values.column import Column
from relcore.ingest.values.vocabulary import header_score

VAGUE_HEADER = 2
"""A header that scores no more than this may mean something else, and is no ground for a caution."""


def spare_columns_about(sheet: Sheet, topic: str) -> list[Column]:
    """The spare columns whose headers clearly speak of this topic of the vocabulary."""
    return [column for column in sheet.spare_columns() if header_score(column.name, topic) > VAGUE_HEADER]
