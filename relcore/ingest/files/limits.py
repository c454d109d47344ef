"""How much a file may hold. Each limit is checked before the work that it guards."""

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
        raise RelcoreError(f'"{name}" is past the limit of 1 GB unpacked. Save the sheet that you need as CSV.')


def require_shape(name: str, rows: int = 0, columns: int = 0) -> None:
    if rows > ROWS:
        raise RelcoreError(f'"{name}" is past the limit of {ROWS:,} rows. Export fewer years, or one site at a time.')
    if columns > COLUMNS:
        raise RelcoreError(f'"{name}" is past the limit of {COLUMNS} columns. Remove those that you do not need.')
