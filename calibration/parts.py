"""The parts proposed for 5,485 real excavator orders, against the labels of Hodkiewicz and Ho (2016)."""

import argparse
import codecs
import warnings
from pathlib import Path

import pandas as pd

import relcore as rc
from relcore.ingest.parts.descriptions import Descriptions
from relcore.ingest.parts.language import Kind

RAW_COLUMNS = ["BscStartDate", "Asset", "OriginalShorttext", "PMType", "Cost"]
UNLABELLED = ("NA", "", "Misc")
FIRST_MACHINES = ("A", "B", "C")


def _file(path: Path) -> pd.DataFrame:
    """Without the one row whose cells are shifted."""
    table = pd.read_csv(path, dtype=str, keep_default_na=False, encoding="latin-1", usecols=range(16))
    return table[table["PMType"].str.startswith("PM")].reset_index(drop=True)


def labelled_orders(path: Path, rules: dict[str, list[str]] | str = "suggest", *, cipher: bool = False) -> pd.DataFrame:
    """Relcore's orders, read from the raw columns alone, with the published `group`, `action` and `side` of each."""
    table = _file(path)
    if cipher:
        table["OriginalShorttext"] = table["OriginalShorttext"].map(_ciphered)
    orders = rc.read(table[RAW_COLUMNS], part_rules=rules).orders
    assert orders is not None and len(orders) == len(table)
    group = table["Part"].where(~table["Part"].isin(("NA", "")), table["MajorSystem"]).str.split("_").str[0]
    return orders.assign(group=group.where(~group.isin(UNLABELLED)), action=table["Action"], side=table["Location"])


def _ciphered(text: str) -> str:
    """The same words, as those of a language that Relcore does not know."""
    return codecs.encode(text, "rot13")


def share_in_right_group(orders: pd.DataFrame) -> float:
    """Of the labelled orders, those that have the commonest label of their part. One with no part counts as wrong."""
    together = pd.crosstab(orders["part"], orders["group"])
    return float(together.max(axis="columns").sum() / orders["group"].notna().sum())


def replacements_found(orders: pd.DataFrame) -> tuple[float, float]:
    """The labels say that something was replaced, part or accessory. The share of those found, and the share right."""
    descriptions = Descriptions(orders["description"])
    ours = descriptions.has(Kind.REPLACE)[descriptions.of_order]
    theirs = orders["action"].str.contains("Replace").to_numpy()
    return float(ours[theirs].mean()), float(theirs[ours].mean())


def sides_found(orders: pd.DataFrame) -> float:
    """Of the orders with a part that are labelled with just one side, the share that get that side."""
    side = orders["side"].str.lower().str.findall("left|right")
    one_side = orders[(side.str.len() == 1) & orders["part"].notna()]
    return float((one_side["position"].str.split().str[0] == side[one_side.index].str[0]).mean())


def _row(name: str, orders: pd.DataFrame) -> str:
    has_part = orders["part"].notna()
    cost = orders.loc[has_part, "cost"].sum() / orders["cost"].sum()
    shares = " | ".join(f"{share:.1%}" for share in (share_in_right_group(orders), has_part.mean(), cost))
    return f"| {name} | {orders['part'].nunique()} | {shares} |"


def main() -> None:
    parser = argparse.ArgumentParser("python -m calibration.parts", description=__doc__)
    parser.add_argument("file", type=Path, help="the labelled excavator orders, as NIST's Nestor has them")
    path = parser.parse_args().file
    warnings.simplefilter("ignore", rc.RelcoreWarning)
    orders = labelled_orders(path)
    with_costs = labelled_orders(path, rc.suggest_parts(orders["description"], costs=orders["cost"]))
    is_first = orders["asset"].isin(FIRST_MACHINES)
    carried = labelled_orders(path, rc.suggest_parts(orders.loc[is_first, "description"]))

    print("| Rules | Parts | In the right group | Orders assigned | Cost assigned |\n|---|---|---|---|---|")
    print(_row('`"suggest"`, from the descriptions alone', orders))
    print(_row("With the costs, as the app proposes", with_costs))
    print(_row("Proposed from machines A to C, and applied to D and E", carried[~is_first]))
    print(_row("In a cipher, as for an unknown language", labelled_orders(path, cipher=True)))
    found, right = replacements_found(orders)
    print(f"\nReplacements of anything: {found:.1%} found, {right:.1%} right. Sides: {sides_found(orders):.1%}.")
    for name, each in (("alone", orders), ("with costs", with_costs)):
        print(f"\nRenewals of an engine ({name}):")
        engines = each[(each["part"] == "engine") & each["renews"]]
        print(engines[["asset", "date", "position", "meaning", "cost", "description"]].to_string(index=False))


if __name__ == "__main__":
    main()
