"""Whatever the user hands over, as named files or DataFrames; and a DataFrame as a table of text."""

import hashlib
import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import IO, Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa

from relcore.core.characters import legal
from relcore.core.errors import RelcoreError
from relcore.ingest.files import limits
from relcore.ingest.files.assembly import table_of_columns
from relcore.ingest.files.table import Table
from relcore.ingest.values.numerals import HOUR

_FRAME_NAME = "DataFrame"
_FIRST_DATA_LINE = 2  # A frame's rows are numbered as in the CSV that it would be, below the header.

# NumPy's codes for the kinds of dtype.
_NUMBER_KINDS = "iuf"
_TIME_SPAN_KIND = "m"


@dataclass(frozen=True)
class File:
    """The name and the content of a file, held in memory."""

    name: str
    data: bytes = field(repr=False)

    @cached_property
    def digest(self) -> str:
        """The SHA-256 of the content, in hexadecimal."""
        return hashlib.sha256(self.data).hexdigest()


Source: TypeAlias = str | os.PathLike[str] | bytes | IO[Any] | pd.DataFrame | File
Sources: TypeAlias = Source | Sequence[Source]


def load(sources: Sources) -> list[File | pd.DataFrame]:
    """Each source in memory. Where there are several, those without a name are told apart by their number."""
    listed = sources if isinstance(sources, list | tuple) else [sources]
    if not listed:
        raise RelcoreError("No file was given. Give at least one.")
    loaded: list[File | pd.DataFrame] = []
    for number, source in enumerate(listed, 1):
        if isinstance(source, pd.DataFrame):
            loaded.append(source)
        else:
            file = _as_file(source, suffix=f" {number}" if len(listed) > 1 else "")
            limits.require_size(file.name, len(file.data))
            loaded.append(file)
    return loaded


def _as_file(source: Any, suffix: str) -> File:
    if isinstance(source, File):
        return source
    if isinstance(source, bytes | bytearray):
        return File(f"data{suffix}", bytes(source))
    if isinstance(source, str) and "\n" in source:
        return File(f"pasted text{suffix}", source.encode())
    if isinstance(source, str | os.PathLike):
        return _read_path(Path(source))
    if hasattr(source, "read"):
        return _read_stream(source, default_name=f"data{suffix}")
    raise RelcoreError(f"A {type(source).__name__} cannot be read. Give a path, bytes, a file or a DataFrame.")


def _read_path(path: Path) -> File:
    try:
        limits.require_size(path.name, path.stat().st_size)
        with path.open("rb") as stream:
            return File(legal(path.name), _read_up_to_limit(stream))
    except OSError as error:
        raise RelcoreError(f'"{path}" cannot be read: {error.strerror}. Check the path.') from error


def _read_stream(stream: IO[Any], default_name: str) -> File:
    try:
        data = _read_up_to_limit(stream)
    except UnicodeError as error:
        raise RelcoreError('The file was opened in the wrong encoding. Open it with "rb", or give its path.') from error
    name = Path(str(getattr(stream, "name", default_name))).name
    return File(legal(name), data.encode() if isinstance(data, str) else data)


def _read_up_to_limit(stream: IO[Any]) -> Any:
    """One byte past the limit shows that a file is too large, and a stream that never ends cannot fill the memory."""
    return stream.read(limits.FILE_BYTES + 1)


def frame_table(frame: pd.DataFrame, name: str = _FRAME_NAME) -> Table:
    """A DataFrame as a table of text. An index that has a name becomes a column."""
    limits.require_shape(name, rows=len(frame), columns=len(frame.columns))
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    frame = frame.infer_objects()
    table = table_of_columns(
        name=name,
        header=[str(title) for title in frame.columns],
        cells=[_as_text(values) for _, values in frame.items()],
        lines=np.arange(len(frame)) + _FIRST_DATA_LINE,
    )
    stored_as_numbers = {
        " ".join(str(title).split())
        for title, dtype in frame.dtypes.items()
        if dtype.kind in _NUMBER_KINDS + _TIME_SPAN_KIND
    }
    for title, column in table.columns.items():
        column.typed = title in stored_as_numbers
    return replace(table, forms=(_FRAME_NAME,))


def _as_text(values: pd.Series) -> pa.Array:
    if values.dtype.kind == _TIME_SPAN_KIND:
        hours = values.dt.total_seconds() / HOUR
        values = hours.map("{} h".format, na_action="ignore")
    if values.dtype.kind not in _NUMBER_KINDS:
        values = values.astype("str")
    cells = pa.array(values).cast(pa.string())
    if isinstance(cells, pa.ChunkedArray):
        cells = cells.combine_chunks()
    return cells.fill_null("")
