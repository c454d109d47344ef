"""Tables as the readers of files give them, before any role is guessed."""

from relcore.ingest.choices import Choices
from relcore.ingest.files.delimited import read_delimited


def text_table(text):
    return read_delimited("text", text.encode(), Choices())


def rows_of(table):
    cells = [column.cells.to_pylist() for column in table.columns.values()]
    return [list(table.columns), *map(list, zip(*cells, strict=True))]
