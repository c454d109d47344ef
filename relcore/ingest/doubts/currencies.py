"""Costs in several currencies. The answer changes no failure, so it is asked apart from the weighing of readings."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from relcore.core.words import about, count, listing
from relcore.ingest.doubts.cells import SHOWN_ROWS
from relcore.ingest.layouts.costs import amounts_by_currency, currencies, rates_in_force
from relcore.ingest.questions import Answer, Question
from relcore.ingest.sheet import Sheet

OFFERED_ALONE = 3
"""Each of this many commonest currencies is offered as the only one to count."""


def mixed_currencies(sheet: Sheet) -> Iterator[Question]:
    if not sheet.costs or sheet.choices.exchange_rates or not rates_in_force(sheet):
        return
    amounts = amounts_by_currency(sheet)
    answers = [
        Answer(
            f"count only the costs in {name}",
            f"{about(total)} {name}, with {count(amounts['rows'].sum() - rows, 'amount')} left out",
            {"exchange_rates": {name: 1.0}},
        )
        for name, rows, total in amounts.head(OFFERED_ALONE).itertuples()
    ]
    alike = {"exchange_rates": dict.fromkeys(amounts.index, 1.0)}
    answers.append(Answer("add them as they stand", f"{about(amounts['total'].sum())} in all", alike))
    yield Question(
        question=f"The costs are in several currencies ({listing(amounts.index)}). How do they add up?",
        option="exchange_rates",
        cells=_cells(sheet),
        changes_counts=False,
        _answers=tuple(answers),
    )


def _cells(sheet: Sheet) -> pd.DataFrame:
    """A few costs, with each currency among them."""
    names = currencies(sheet, sheet.costs[0]).dropna()
    rows = np.sort(names.groupby(names).cumcount().sort_values(kind="stable").index[:SHOWN_ROWS])
    cells = {column.name: column.cells.take(rows).to_pylist() for column in sheet.costs}
    return pd.DataFrame(cells).assign(**{"Read as": names[rows].to_numpy()})
