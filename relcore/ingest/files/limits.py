"""How much a file may hold. Each limit is checked before the work that it guards.

The limits leave room for a large site's whole history, and keep one upload from exhausting a shared server's memory.
"""

from relcore.core.errors import RelcoreError

FILE_BYTES = 200 * 2**20
UNPACKED_BYTES = 2**30
ROWS = 2_000_000
COLUMNS = 500


def require_size(name: str, size: int) -> None:
    if size > FILE_BYTES:
        raise RelcoreError(f'"{name}" is past the limit of 200 MB a file. Export fewer columns or years.')


def require_unpacked_size(name: str, size: int) -> None:
    if size > UNPACKED_BYTES:
        raise too_large_unpacked(name)


def require_shape(name: str, rows: int = 0, columns: int = 0) -> None:
    if rows > ROWS:
        raise RelcoreError(f'"{name}" is past the limit of {ROWS:,} rows. Export fewer years, or one site at a time.')
    if columns > COLUMNS:
        raise too_many_columns(name)


def too_large_unpacked(name: str) -> RelcoreError:
    return RelcoreError(f'"{name}" is past the limit of 1 GB unpacked. Save the sheet that you need as CSV.')


def too_many_columns(name: str) -> RelcoreError:
    return RelcoreError(f'"{name}" is past the limit of {COLUMNS} columns. Remove those that you do not need.')


def empty_file(name: str) -> RelcoreError:
    return RelcoreError(f'"{name}" is empty. Choose a file with a header and at least one row.')
