"""The table of every group, and that of the orders behind a number."""

import math

import numpy as np
import pandas as pd

from relcore.analysis.losses.ranking import LossRanking
from relcore.core.words import between
from relcore.sections.losses import wording
from relcore.sections.parts import Table
from relcore.study.study import Study

MOST_SHARE_DECIMALS = 4
ORDER_KINDS = {
    "all": "All",
    "failures": "Failures",
    "planned": "Planned work",
    "unbooked": "With no cost booked",
    "credits": "Credits",
}
ORDER_COLUMNS = {
    "date": "Date",
    "age": "Age",
    "asset": "Asset",
    "part": "Part",
    "description": "Description",
    "cost": "Cost",
    "downtime": "Downtime (hours)",
    "failures": "Failures",
    "planned": "Planned",
    "label": "Type",
    "position": "Position",
    "asset_class": "Class",
    "file": "File",
    "line": "Line",
}


def share_text(share: float) -> str:
    """An availability, with two digits of what it lacks of 100%."""
    lacking = 100 * (1 - share)
    decimals = 1 - math.floor(math.log10(lacking)) if lacking > 0 else 0
    return f"{share:.{min(max(decimals, 0), MOST_SHARE_DECIMALS)}%}"


def share_span(lower: float, upper: float) -> str:
    return f"{share_text(lower)} to {share_text(upper)}"


def loss_table(ranking: LossRanking, study: Study) -> Table:
    """Columns that the records cannot fill are left out."""
    table = ranking.table
    unit = ranking.time_unit

    def intervals(name: str) -> list[str | None]:
        words = share_span if name == "availability" else between
        limits = zip(table[f"{name}_lower"], table[f"{name}_upper"], strict=True)
        return [None if math.isnan(lower + upper) else words(lower, upper) for lower, upper in limits]

    has_costs = table["cost"].notna().any()
    columns = {
        "Failures": table["failures"],
        "Cost of failures": table["cost"],
        "Cost of planned work": table["planned_cost"] if table["planned_orders"].any() else None,
        "More than luck": table["beyond_luck"],
        f"MTBF ({unit})": table["mtbf"].replace(np.inf, np.nan),
        "MTBF, 95% interval": intervals("mtbf"),
        "Downtime (hours)": table["downtime"],
        "Availability (%)": 100 * table["availability"],
        "Availability, 95% interval": intervals("availability"),
        "Mean downtime (hours)": table["mean_downtime"],
        "Mean downtime, 95% interval": intervals("mean_downtime"),
        "Failures, 95% interval": intervals("failures"),
        "Cost, 95% interval": intervals("cost"),
        "Planned orders": table["planned_orders"] if table["planned_orders"].any() else None,
        "Orders with no cost": table["unbooked_orders"] if has_costs else None,
        "Credits": table["credits"] if table["credits"].any() else None,
    }
    frame = pd.DataFrame(columns, index=table.index).dropna(axis="columns", how="all")
    name = wording.heading(ranking.by)
    caption = "The intervals say what the long run would give. With no failure, only the least MTBF can be told."
    if has_costs and study.settings.currency.strip():
        caption += f" Costs are in {study.settings.currency.strip()}."
    return Table(
        title=f"The {wording.plural(ranking.by)}, the largest loss first",
        frame=frame.reset_index(names="Name" if name in frame else name),
        caption=caption,
        digits=4,
    )


def orders_table(orders: pd.DataFrame, kind: str = "all", month: pd.Timestamp | None = None) -> pd.DataFrame:
    """Those of a ranking's `orders` that are of this kind and began in this month, under their headings."""
    of_kind = {
        "failures": ~orders["planned"],
        "planned": orders["planned"],
        "unbooked": orders["cost"].fillna(0) == 0,
        "credits": orders["cost"] < 0,
    }
    kept = of_kind.get(kind, pd.Series(True, orders.index))
    if month is not None:
        kept = kept & (orders["date"].dt.to_period("M") == month.to_period("M"))
    filled = [name for name in ORDER_COLUMNS if name in orders and orders[name].notna().any()]
    if "date" in filled and (orders["date"].dropna().dt.normalize() == orders["date"].dropna()).all():
        orders = orders.assign(date=orders["date"].dt.date)
    return orders.loc[kept, filled].rename(columns=ORDER_COLUMNS)
