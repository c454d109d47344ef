"""Parquet files."""

from dataclasses import replace

import pandas as pd
import pyarrow as pa

from relcore.core.errors import RelcoreError
from relcore.ingest.files import limits
from relcore.ingest.files.sources import frame_table
from relcore.ingest.files.table import Table

_SIGNATURE = b"PAR1"
_BATCH_ROWS = 2048


def is_parquet(data: bytes) -> bool:
    """A header may begin with the same letters, but no text holds a zero byte."""
    return data.startswith(_SIGNATURE) and b"\x00" in data


def read_parquet(name: str, data: bytes) -> Table:
    """Its rows are numbered as in the CSV that it would be."""
    try:
        frame = _within_limits(name, data).to_pandas(types_mapper=_exact_type)
        table = frame_table(frame, name)
    except RelcoreError:  # It is a ValueError too.
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError, TypeError) as error:
        raise RelcoreError(
            f'"{name}" could not be opened as Parquet: it may be damaged or cut short. Export it again, or as CSV.'
        ) from error
    return replace(table, forms=("Parquet",))


def _exact_type(stored: pa.DataType) -> pd.ArrowDtype | None:
    """One blank would make floats of a column of integers, and long serial numbers would lose digits."""
    return pd.ArrowDtype(stored) if pa.types.is_integer(stored) else None


def _within_limits(name: str, data: bytes) -> pa.Table:
    """A repeated value is stored once, so the size that the file states is checked again while it is read."""
    import pyarrow.parquet

    file = pyarrow.parquet.ParquetFile(pa.BufferReader(data))
    about = file.metadata
    limits.require_shape(name, rows=about.num_rows, columns=about.num_columns)
    groups = map(about.row_group, range(about.num_row_groups))
    limits.require_unpacked_size(name, sum(group.total_byte_size for group in groups))
    batches = []
    size = 0
    for batch in file.iter_batches(_BATCH_ROWS):
        size += batch.nbytes
        limits.require_unpacked_size(name, size)
        batches.append(batch)
    return pa.Table.from_batches(batches, file.schema_arrow)
