"""A second table of records, under the headers of the first."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import product

import pyarrow as pa

from relcore.ingest.detection.register import like_groups, share_among
from relcore.ingest.detection.scores import age_score, asset_score, date_score
from relcore.ingest.files.table import Table
from relcore.ingest.values.column import Column
from relcore.ingest.values.vocabulary import header_score

_Score = Callable[[Column], float]


def aligned(table: Table, model: Table) -> Table:
    """`table`, with each column under the header of its counterpart in `model`. Those that have none are dropped."""
    columns = _counterparts(table, model)
    for header, column in model.columns.items():
        if header not in columns and asset_score(column):  # Survivors are often listed without names.
            columns[header] = Column(header, pa.array([f"unnamed {line}" for line in table.lines]))
    if len(like_groups([model, table])) == 1:  # A later export of the same kind may have gained a column.
        columns |= {name: column for name, column in table.columns.items() if column not in columns.values()}
    renamed = {name: Column(name, column.cells, typed=column.typed) for name, column in columns.items()}
    return replace(table, columns=renamed)


def _counterparts(table: Table, model: Table) -> dict[str, Column]:
    """For each header of `model`, the column that has the same header, the same role, or the same values."""
    columns = {header: column for header in model.columns if (column := table.find(header))}
    ours = [column for column in table.columns.values() if column not in columns.values()]
    theirs = [column for header, column in model.columns.items() if header not in columns]

    lacks_time = not any(_time_score(column) >= 1 for column in columns.values())
    for score in _SCORES:
        pair = _best_pair(ours, theirs, score, by_elimination=lacks_time and score is _time_score)
        if pair:
            column, counterpart = pair
            columns[counterpart.name] = column
            ours.remove(column)
            theirs.remove(counterpart)
    for column, counterpart in product(ours, theirs):
        if _hold_the_same_names(column, counterpart):
            columns.setdefault(counterpart.name, column)
    return columns


def _about(topic: str, column: Column) -> float:
    return header_score(column.name, topic)


def _new_score(column: Column) -> float:
    return (column.kind == "date") * max(_about("installed", column), _about("acquired", column))


def _time_score(column: Column) -> float:
    if _new_score(column):
        return 0
    if column.kind == "date":
        return 1 + date_score(column)
    return age_score(column) if column.kind in ("number", "clock") else 0


def _name_score(column: Column) -> float:
    is_unique_text = column.kind == "text" and len(column.texts) == len(column.cells)
    return max(asset_score(column), _about("serial", column), is_unique_text / 2)


_SCORES: tuple[_Score, ...] = (
    _new_score,
    *(partial(_about, topic) for topic in ("cost", "description", "quantity", "duration")),
    _time_score,
    _name_score,
)


def _best_pair(
    ours: list[Column], theirs: list[Column], score: _Score, *, by_elimination: bool
) -> tuple[Column, Column] | None:
    """The column of each table that scores highest. `by_elimination`: failing that, its only column of figures."""
    best = []
    for columns in (ours, theirs):
        scoring = [column for column in columns if score(column) > 0]
        figures = [column for column in columns if column.kind == "number" and not asset_score(column)]
        if scoring:
            best.append(max(scoring, key=score))
        elif by_elimination and len(figures) == 1:
            best.append(figures[0])
        else:
            return None
    if (best[0].kind == "date") != (best[1].kind == "date"):
        return None
    return best[0], best[1]


def _hold_the_same_names(column: Column, counterpart: Column) -> bool:
    return column.kind == counterpart.kind == "text" and share_among(column, counterpart) > 0.5
