"""What the rules for parts have made of the orders, laid out for checking."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.core.errors import MissingDataError
from relcore.ingest.choices import FAILING
from relcore.ingest.reading import Reading

SAMPLES = 3
"""Of each part's descriptions: the dearest, and then the commonest."""


@dataclass(frozen=True)
class PartReview:
    """The parts of some orders, and the orders that have none. `review_parts` makes it.

    Attributes
    ----------
    table : pandas.DataFrame
        Indexed by part, the dearest first: its `orders`, their `cost`, how many are `replacements` of the part itself,
        and a few `samples` of their descriptions. Planned work counts as well as failures.
    unassigned : pandas.DataFrame
        Indexed by each description that got no part, the dearest first: its `orders` and their `cost`.
    share_of_orders, share_of_cost : float
        The shares that have a part. A credit counts by its size, and that of the cost is NaN if nothing is booked.
    every_failure_renews : bool
        Whether each failure that has a part counts as its replacement, as it does where nothing says what was done.
    """

    table: pd.DataFrame
    unassigned: pd.DataFrame
    share_of_orders: float
    share_of_cost: float
    every_failure_renews: bool


def review_parts(reading: Reading) -> PartReview:
    r"""Add up the orders of each part, and list those that have none.

    Parameters
    ----------
    reading : Reading
        Of a log of orders, read with `part_rules` or with a column of parts.

    Returns
    -------
    PartReview

    Examples
    --------
    >>> text = "Asset,Description,Cost\nP1,Replace seal,300\nP2,Inspect seals,20\nP1,Paint the base,80\n"
    >>> review = rc.review_parts(rc.read(text, part_rules={"seal": ["seal"]}))
    >>> review.table[["orders", "cost", "replacements"]].to_dict("index")
    {'seal': {'orders': 2, 'cost': 320.0, 'replacements': 1}}
    >>> review.unassigned.index.tolist(), review.share_of_cost
    (['Paint the base'], 0.8)
    """
    orders = reading.orders
    if orders is None or orders.empty:
        raise MissingDataError("Parts come from work orders, and these files hold none. Load a log of orders.", "fleet")
    has_part = orders["part"].notna()
    table = _dearest_first(orders[has_part], "part")
    table["replacements"] = orders[has_part].groupby("part")["renews"].sum()
    table["samples"] = _samples(orders[has_part]).reindex(table.index)
    size = orders["cost"].abs()
    failures = orders[has_part & orders["meaning"].isin(FAILING)]
    return PartReview(
        table=table,
        unassigned=_dearest_first(orders[~has_part].fillna({"description": ""}), "description"),
        share_of_orders=float(has_part.mean()),
        share_of_cost=float(size[has_part].sum() / size.sum()) if size.sum() else np.nan,
        every_failure_renews=bool(len(failures) and failures["renews"].all()),
    )


def _dearest_first(orders: pd.DataFrame, by: str | list[str]) -> pd.DataFrame:
    costs = orders.groupby(by)["cost"]
    table = pd.DataFrame({"orders": costs.size(), "cost": costs.sum(min_count=1)})
    return table.sort_values(["cost", "orders"], ascending=False, kind="stable")


def _samples(orders: pd.DataFrame) -> pd.Series:
    texts = _dearest_first(orders, ["part", "description"]).reset_index()
    dearest = texts.groupby("part").head(1)
    commonest = texts.sort_values("orders", ascending=False, kind="stable").groupby("part").head(SAMPLES)
    chosen = pd.concat([dearest, commonest]).drop_duplicates(["part", "description"]).groupby("part").head(SAMPLES)
    samples: dict[str, list[str]] = {part: [] for part in orders["part"].unique()}
    for part, description in zip(chosen["part"], chosen["description"], strict=True):
        samples[part].append(description)
    return pd.Series(samples, dtype=object)
