"""The ranking of losses."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from relcore.analysis.losses.books import BLANK, Books, Grouping
from relcore.analysis.losses.cautions import loss_cautions
from relcore.analysis.losses.course import monthly
from relcore.analysis.losses.luck import excess_pvalues, firm_places, incidents_of
from relcore.analysis.losses.selection import Selection, select
from relcore.analysis.losses.table import Columns, amounts_of, loss_table, occurring
from relcore.core.cautions import Caution
from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError, require_one_of
from relcore.core.thresholds import SIGNIFICANCE
from relcore.ingest.reading import Reading

MEASURES = ("cost", "downtime", "failures", "planned_cost", "total_cost")
"""What a ranking can go by. The default is the first that the log has."""

LEADING_COLUMNS = ("failures", "cost", "planned_cost", "downtime", "mtbf", "availability")

PARETO_SHARE = 0.8
"""The share of the loss that a Pareto chart is read at."""

QUADRANTS = ("neither", "chronic", "acute", "chronic and acute")


@dataclass(frozen=True)
class LossRanking(NotebookDisplay):
    """The groups in the order of their losses, with the totals and the orders behind them. `rank_losses` makes it.

    Attributes
    ----------
    table : pandas.DataFrame
        As `losses` returns it.
    by, measure : str
        What a group is, and the column that the groups are ranked by.
    time_unit : str
        That of MTBF and exposure: "hours", unless the log counts use, such as "km".
    cautions : tuple of Caution
        What the sums leave out, and what the downtime rests on.
    """

    table: pd.DataFrame
    by: str
    measure: str
    time_unit: str
    cautions: tuple[Caution, ...]
    _selection: Selection = field(repr=False)
    _grouping: Grouping = field(repr=False)

    @cached_property
    def total(self) -> pd.Series:
        """The sums and rates of all the groups together, under the names of the table's columns."""
        ledger = self._selection.ledger
        whole = Grouping(
            name="all",
            labels=pd.Index(["all"]),
            of_order=np.zeros(len(ledger.time), int),
            of_asset=np.zeros(len(ledger.assets), int),
        )
        return loss_table(self._selection, whole, amounts_of(self._selection)).iloc[0]

    @property
    def vital_few(self) -> int:
        """How many groups, from the first on, it takes to make up 80% of the loss."""
        reached = self.table["cumulative_share"].round(9) >= PARETO_SHARE
        return int(reached.argmax()) + 1 if reached.any() else 0

    @cached_property
    def costs(self) -> pd.Series:
        """How complete the costs are, over failures and planned work alike.

        `orders` is their number, of which `unbooked` have a cost of 0 or none, a share of `unbooked_share`. They
        would add `unbooked_at_median` or `unbooked_at_mean` at the cost of the others. `credited` is the sum of the
        negative costs, and `orders_for_80_percent` how few orders make up that share of the total.
        """
        cost = np.nan_to_num(self._selection.ledger.cost[self._selection.counted])
        booked = pd.Series(cost[cost > 0])
        unbooked = int((cost == 0).sum())
        enough = np.searchsorted(np.sort(booked)[::-1].cumsum(), PARETO_SHARE * cost.sum()) + 1
        return pd.Series(
            {
                "orders": len(cost),
                "unbooked": unbooked,
                "unbooked_share": unbooked / max(len(cost), 1),
                "unbooked_at_median": unbooked * booked.median(),
                "unbooked_at_mean": unbooked * booked.mean(),
                "credited": cost[cost < 0].sum(),
                "orders_for_80_percent": min(enough, len(booked)),
            }
        )

    @property
    def jack_knife_limits(self) -> tuple[float, float]:
        """The failures above which a group is chronic, and the mean downtime in hours above which it is acute."""
        return _jack_knife_limits(self.table)

    def by_month(self, group: object = None) -> pd.DataFrame:
        """The course of the losses.

        Parameters
        ----------
        group : str, optional
            A label of the table's index. By default all the groups count.

        Returns
        -------
        pandas.DataFrame
            Indexed by the first day of each month, with the table's sums, `exposure`, `mtbf` with its limits, and
            `availability`. An outage is shared out among the months that it spans.
        """
        return monthly(self._of_group(group))

    def largest_share(self, group: object) -> float:
        """How much of a group's loss is due to its largest order.

        Parameters
        ----------
        group : str
            A label of the table's index.

        Returns
        -------
        float
            A share of the ranking's measure. It is 0 for a group with no loss.
        """
        amounts = np.nan_to_num(amounts_of(self._of_group(group))[self.measure])
        return float(amounts.max() / amounts.sum()) if amounts.sum() > 0 else 0.0

    def orders(self, group: object = None) -> pd.DataFrame:
        """The orders behind the numbers, the largest loss first.

        Parameters
        ----------
        group : str, optional
            A label of the table's index. By default all the groups count.

        Returns
        -------
        pandas.DataFrame
            Rows of `Reading.orders`, with a column `planned`. Here `failures`, `cost` and `downtime` are what each
            order adds to the period, so that they sum to the table's figures.
        """
        selection = self._of_group(group)
        ledger = selection.ledger
        is_work = ledger.is_corrective | ledger.is_planned
        rows = np.flatnonzero(selection.counted | (is_work & (selection.downtime > 0)))
        loss = np.nan_to_num(amounts_of(selection)[self.measure][rows])
        rows = rows[np.lexsort((-np.nan_to_num(ledger.cost[rows]), -loss))]
        counted = selection.counted[rows]
        return selection.books.orders.iloc[rows].assign(
            planned=ledger.is_planned[rows],
            failures=ledger.failures[rows] * counted,
            cost=np.where(counted, ledger.cost[rows], np.nan),
            downtime=selection.downtime[rows],
        )

    def as_table(self) -> pd.DataFrame:
        """The table that a notebook shows.

        Returns
        -------
        pandas.DataFrame
            The same as `table`.
        """
        return self.table

    def _of_group(self, group: object) -> Selection:
        return self._selection if group is None else self._selection.narrowed(self._grouping, group)


def losses(
    reading: Reading,
    by: str = "asset",
    start: Any = None,
    end: Any = None,
    *,
    measure: str | None = None,
    within: Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    r"""Rank the assets, classes, parts, modes or the values of any column by what they lose.

    MTBF is the time up over the failures, and availability is up over up plus down. Overlapping outages are merged and
    clipped to the period, a failure counts where it starts, and assets that never failed count too. Planned work
    stands apart from all of these. No installation dates are needed, and without any dates the sums remain.

    Parameters
    ----------
    reading : Reading
        Of a log, or of a table of repair times.
    by : str
        "asset", "asset_class", "part", "mode", or the header of a column of the log or the register.
    start, end : date, str or float, optional
        The period, from `start` up to but not including `end`. For a log of ages they are ages.
    measure : str, optional
        The column to rank by: "cost", "downtime", "failures", "planned_cost" or "total_cost". By default it is the
        first of these that the log has.
    within : mapping, optional
        Keep only some orders, such as `{"asset_class": "Pump"}`. The keys are as for `by`.

    Returns
    -------
    pandas.DataFrame
        A row for each group, the largest loss first. Orders with no value in the column form the last, "(none)".

        `failures`, `cost` and `downtime` (hours) are those of failures, and `planned_orders`, `planned_cost` and
        `planned_downtime` those of planned work. `total_cost` adds the two. `unbooked_orders` have a cost of 0 or none,
        and `credits` a negative one. What the log does not record is NaN.

        `mtbf`, `exposure` and `uptime` are in hours, unless the log counts use such as km. `mtbf` is infinite with no
        failure and NaN with no exposure. It has 95% limits, `mtbf_lower` and `mtbf_upper`, and so have `availability`
        (a share), `mean_downtime`, `failures` and `cost`.

        `share` and `cumulative_share` are those of the measure. `beyond_luck` says that a group loses more than its
        share by more than chance, at 5% for all groups together (`pvalue`). `firm_rank` says that it and all above
        it are each clearly ahead of the next. `jack_knife` is "chronic", "acute", "chronic and acute" or "neither".

    Examples
    --------
    >>> log = "Asset,Date,Cost,Downtime (h)\nP1,2024-01-01,900,6\nP2,2024-01-20,50,4\nP1,2024-01-31,100,2\n"
    >>> table = rc.losses(rc.read(log), start="2024-01-01", end="2024-01-26")
    >>> table.loc["P1", ["failures", "cost", "downtime", "mtbf", "availability"]].astype(float).tolist()
    [1.0, 900.0, 6.0, 594.0, 0.99]
    """
    return rank_losses(reading, by, start, end, measure=measure, within=within).table


def rank_losses(
    reading: Reading,
    by: str = "asset",
    start: Any = None,
    end: Any = None,
    *,
    measure: str | None = None,
    within: Mapping[str, Any] | None = None,
) -> LossRanking:
    r"""The table of `losses`, with its totals, its cautions, its course by month and the orders behind it.

    Parameters
    ----------
    reading, by, start, end, measure, within
        As for `losses`.

    Returns
    -------
    LossRanking

    Examples
    --------
    >>> log = "Asset,Date,Cost\nP1,2024-01-01,900\nP2,2024-01-20,0\nP1,2024-02-15,-100\n"
    >>> ranking = rc.rank_losses(rc.read(log))
    >>> float(ranking.total["cost"]), int(ranking.costs["unbooked"]), ranking.orders("P1")["line"].tolist()
    (800.0, 1, [2, 4])
    """
    if not isinstance(reading, Reading):
        raise RelcoreError("Losses are ranked from a whole reading, since a fleet has no costs. Give rc.read(...).")
    books = Books(reading)
    grouping = books.grouping(by)
    selection = select(books, start=start, end=end, within=within or {})
    amounts = amounts_of(selection)
    offered = measures_of(books)
    require_one_of("measure", measure, (None, *MEASURES))
    if measure and np.isnan(amounts[measure]).all():
        raise RelcoreError(f'The orders have no {measure.split("_")[-1]}. Name its column, or rank by "{offered[0]}".')
    measure = measure or offered[0]
    return LossRanking(
        table=_ranked(selection, grouping, amounts, measure),
        by=grouping.name,
        measure=measure,
        time_unit=books.ledger.unit,
        cautions=tuple(loss_cautions(selection)),
        _selection=selection,
        _grouping=grouping,
    )


def measures_of(books: Books) -> list[str]:
    """Those that tell the groups apart in these orders."""
    ledger = books.ledger
    has_cost = np.nan_to_num(ledger.cost) > 0
    has_planned_cost = (has_cost & ledger.is_planned).any()
    has = {
        "cost": (has_cost & ledger.is_corrective).any(),
        "downtime": (ledger.downtime[ledger.is_corrective] > 0).any(),
        "failures": True,
        "planned_cost": has_planned_cost,
        "total_cost": has_planned_cost,
    }
    return [measure for measure in MEASURES if has[measure]]


def _ranked(selection: Selection, grouping: Grouping, amounts: Columns, measure: str) -> pd.DataFrame:
    table = loss_table(selection, grouping, amounts)
    occurs = occurring(selection, grouping)
    is_named = occurs & (table.index != BLANK)
    loss = table[measure].to_numpy()
    by_name = table.index.argsort()
    ranked = by_name[np.lexsort((-loss[by_name], ~is_named[by_name]))]
    ranked = ranked[occurs[ranked]]

    weights = is_named.astype(float)
    amount = amounts[measure]
    if grouping.of_asset is not None and table["exposure"].any():
        weights *= table["exposure"].to_numpy()
    incidents = incidents_of(selection.ledger, grouping.of_order, amount)
    pvalues = excess_pvalues(incidents, weights)[ranked]
    firm = firm_places(incidents, ranked[is_named[ranked]], len(table))

    table = table.iloc[ranked]
    share = table[measure] / (loss.sum() if loss.sum() > 0 else np.nan)
    most_failures, longest = _jack_knife_limits(table)
    quadrant = (table["failures"] > most_failures) + 2 * (table["mean_downtime"] > longest)
    table = table.assign(
        share=share,
        cumulative_share=share.cumsum(),
        pvalue=pvalues,
        beyond_luck=pvalues < SIGNIFICANCE,
        firm_rank=np.arange(len(table)) < firm,
        jack_knife=pd.Series(np.take(QUADRANTS, quadrant), table.index).where(table["mean_downtime"].notna()),
    )
    return table[[*LEADING_COLUMNS, *table.columns.drop(list(LEADING_COLUMNS))]]


def _jack_knife_limits(table: pd.DataFrame) -> tuple[float, float]:
    """With Q groups, N stops and D downtime these are N/Q and D/N (Knights 2001)."""
    stopped = table[table["mean_downtime"].notna()]
    if stopped.empty:
        return np.nan, np.nan
    longest = np.average(stopped["mean_downtime"], weights=stopped["failures"])
    return float(stopped["failures"].mean()), float(longest)
