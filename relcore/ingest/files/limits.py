"""How much a file may hold. Each limit is checked before the work that it guards.

The limits leave room for a large site's whole history, and keep one upload from exhausting a shared server's memory.
"""

from relcore.core.errors import RelcoreError

FILE_BYTES = 200 * 2**20
UNPACKED_BYTES = 2**30
ROWS = 2_000_000
COLUMNS = 500
ARCHIVE_MEMBERS = 1000
SHEET_CELLS = 50_000_000
"""Blank cells count, as far as the last row and the last column that hold anything."""
NEARLY_BLANK_SHEET_CELLS = 10_000_000
_NEARLY_BLANK_SHARE = 0.05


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


def require_members(name: str, members: int) -> None:
    if members > ARCHIVE_MEMBERS:
        raise RelcoreError(f'"{name}" is past the limit of {ARCHIVE_MEMBERS:,} files. Join them, or pack fewer.')


def require_cells(
    name: str, *, rows: int, columns: int, filled: int = SHEET_CELLS, rightmost: str = "", lowest: str = ""
) -> None:
    """For a sheet. `rightmost` and `lowest` are the addresses of its outermost cells, where those are known."""
    is_nearly_blank = filled < _NEARLY_BLANK_SHARE * rows * columns
    most_cells = NEARLY_BLANK_SHEET_CELLS if is_nearly_blank else SHEET_CELLS
    if columns > COLUMNS:
        limit = f"{COLUMNS} columns"
        outermost = rightmost
    elif rows * columns > most_cells:
        limit = f"{most_cells:,} cells, blank ones included"
        outermost = " and ".join(dict.fromkeys([rightmost, lowest]))
    else:
        require_shape(name, rows=rows)
        return
    reach = f"cell {outermost}" if outermost else f"row {rows:,} and column {columns:,}"
    raise RelcoreError(
        f'"{name}" is past the limit of {limit}: it reaches to {reach}. '
        "Delete any stray cell there, or the rows and columns that you do not need."
    )


def too_large_unpacked(name: str) -> RelcoreError:
    return RelcoreError(f'"{name}" is past the limit of 1 GB unpacked. Save only the table that you need, as CSV.')


def too_many_columns(name: str) -> RelcoreError:
    return RelcoreError(f'"{name}" is past the limit of {COLUMNS} columns. Remove those that you do not need.')


def empty_file(name: str) -> RelcoreError:
    return RelcoreError(f'"{name}" is empty. Choose a file with a header and at least one row.')
