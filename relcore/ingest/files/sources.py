"""From whatever the user hands over to tables of text."""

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

from relcore.core.errors import RelcoreError
from relcore.ingest.files import limits
from relcore.ingest.files.table import Table, table_of_columns


@dataclass(frozen=True)
class File:
    name: str
    data: bytes = field(repr=False)

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.data).hexdigest()


Source: TypeAlias = str | os.PathLike[str] | bytes | IO[Any] | pd.DataFrame | File
Sources: TypeAlias = Source | Sequence[Source]


def load(sources: Sources) -> list[File | pd.DataFrame]:
    several = sources if isinstance(sources, list | tuple) else [sources]
    if not several:
        raise RelcoreError("No file was given. Give at least one.")
    return [_loaded(source, f" {n}" if len(several) > 1 else "") for n, source in enumerate(several, 1)]


def _loaded(source: Any, suffix: str) -> File | pd.DataFrame:
    if isinstance(source, pd.DataFrame):
        return source
    if isinstance(source, File):
        file = source
    elif isinstance(source, bytes | bytearray):
        file = File(f"data{suffix}", bytes(source))
    elif isinstance(source, str) and "\n" in source:
        file = File(f"pasted text{suffix}", source.encode())
    elif isinstance(source, str | os.PathLike):
        path = Path(source)
        try:
            limits.require_size(path.name, path.stat().st_size)
            with path.open("rb") as stream:
                file = File(path.name, stream.read(limits.FILE_BYTES + 1))
        except OSError as error:
            raise RelcoreError(f'"{path}" cannot be read: {error.strerror}. Check the path.') from error
    elif hasattr(source, "read"):
        try:
            data = source.read(limits.FILE_BYTES + 1)
        except UnicodeError as error:
            raise RelcoreError(
                'The file was opened in the wrong encoding. Open it with "rb", or give its path.'
            ) from error
        name = Path(str(getattr(source, "name", f"data{suffix}"))).name
        file = File(name, data.encode() if isinstance(data, str) else data)
    else:
        raise RelcoreError(f"A {type(source).__name__} cannot be read. Give a path, bytes, a file or a DataFrame.")
    limits.require_size(file.name, len(file.data))
    return file


def frame_table(frame: pd.DataFrame) -> Table:
    """Lines are numbered as in the CSV that the frame would be: its first row is line 2."""
    limits.require_shape("DataFrame", *frame.shape)
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    frame = frame.infer_objects()
    typed = {" ".join(str(name).split()) for name, kind in frame.dtypes.items() if kind.kind in "iufm"}
    cells = [_cells(values) for _, values in frame.items()]
    table = table_of_columns("DataFrame", [str(name) for name in frame.columns], cells, np.arange(len(frame)) + 2)
    for name, column in table.columns.items():
        column.typed = name in typed
    return replace(table, forms=("DataFrame",))


def _cells(values: pd.Series) -> pa.Array:
    if values.dtype.kind == "m":
        values = (values.dt.total_seconds() / 3600).map("{} h".format, na_action="ignore")
    cells = pa.array(values if values.dtype.kind in "iuf" else values.astype("str")).cast(pa.string())
    return (cells.combine_chunks() if isinstance(cells, pa.ChunkedArray) else cells).fill_null("")
