"""Which parts the orders are about: each with its words, orders and cost, and what is still unassigned."""

import math

import pandas as pd

from relcore.core.cautions import Caution, Severity
from relcore.core.errors import MissingDataError
from relcore.core.words import count, percent, quoted
from relcore.ingest.parts.review import PartReview
from relcore.sections.section import Figure, Section, Table, analysis
from relcore.study.parts import part_rules, parts_are_proposed, review, with_proposed_parts
from relcore.study.study import Study

QUESTION = "Which parts are the orders about?"
METHOD = (
    "A part's rule is a list of words and phrases. They are found as whole words, in the singular or the plural, and "
    "with small slips of spelling. Where a description names several parts, it gets the one that was worked on, and "
    "not one that only says where. Then a phrase goes before the words within it, and then the first rule wins.",
    "An order is a replacement if it says that the part itself was replaced, and not one of its accessories. A failure "
    "that does not say what was done counts as one if it cost about as much as those that do. With no cost to tell, it "
    "counts if the part was broken, if that part is nearly always replaced, or if the log never says what was done.",
    "The proposal sets aside the words of action, fault and position, puts misspellings and abbreviations with the "
    "words that they stand for, and keeps the names that account for most orders and most money.",
)
MOST_UNASSIGNED = 200
"""So many of the dearest descriptions with no part are listed."""

MOSTLY_ASSIGNED = 0.75
"""With a smaller share assigned, a ranking of the parts may well miss the worst."""

MONEY_DIGITS = 4


@analysis
def parts(study: Study) -> Section:
    """The parts that a report lists: those that the user accepted."""
    if not study.choices.get("part_rules"):
        raise MissingDataError(
            "No parts have been taken from the descriptions. Accept those that are proposed.", "fleet"
        )
    return parts_to_check(study)


@analysis
def parts_to_check(study: Study) -> Section:
    """The study's parts, or else those that are proposed for it."""
    is_proposal = parts_are_proposed(study)
    study = with_proposed_parts(study)
    found = review(study)
    rules = part_rules(study)
    tables = [_parts_table(found, rules), _unassigned_table(found)]
    return Section(
        question=QUESTION,
        verdict=_verdict(study, found, is_proposal=is_proposal),
        figures=_figures(found),
        cautions=_cautions(found, rules),
        tables=tables if len(found.unassigned) else tables[:1],
        method=METHOD,
        code=f"{study.python('reading')}\nreview = rc.review_parts(reading)\nprint(review.table)",
        source=study.source,
    )


def _verdict(study: Study, found: PartReview, *, is_proposal: bool) -> str:
    if found.table.empty:
        return "No order has a part yet."
    many = count(len(found.table), "part")
    if is_proposal:
        lead = f"The descriptions suggest {many}"
    elif column := study.reading.roles.get("part"):
        lead = f'"{column}" {"and your rules name" if part_rules(study) else "names"} {many}'
    else:
        lead = f"Your rules find {many}"
    shares = f"{percent(found.share_of_orders)} of the orders"
    if not math.isnan(found.share_of_cost):
        shares += f" and {percent(found.share_of_cost)} of the cost"
    return f"{lead}, for {shares}."


def _figures(found: PartReview) -> list[Figure]:
    replacements = int(found.table["replacements"].sum())
    unassigned = int(found.unassigned["orders"].sum())
    return [
        Figure(
            label="Orders with no part",
            text=f"{unassigned:,}",
            note=f"of {unassigned + found.table['orders'].sum():,}",
            value=unassigned,
            expression="review.unassigned['orders'].sum()",
        ),
        Figure(
            label="Replacements",
            text=f"{replacements:,}",
            note="orders that renewed the part itself",
            value=replacements,
            expression="review.table['replacements'].sum()",
        ),
    ]


def _cautions(found: PartReview, rules: dict[str, list[str]]) -> list[Caution]:
    cautions = []
    if idle := [part for part in rules if part not in found.table.index]:
        text = f"No order has the words of {quoted(idle)}, or another rule takes all that do."
        cautions.append(Caution(text, "part_unseen", Severity.WORTH_KNOWING))
    assigned = found.share_of_orders if math.isnan(found.share_of_cost) else found.share_of_cost
    if len(found.table) and assigned < MOSTLY_ASSIGNED:
        text = "Much has no part, so a ranking of the parts may miss the worst. Add rules for what is unassigned."
        cautions.append(Caution(text, "much_unassigned", Severity.WORTH_KNOWING))
    if found.every_failure_renews:
        text = (
            "Every failure is taken to have replaced its part, since no description was found to say otherwise. If "
            "some were only repaired, give the words that your descriptions use for a replacement."
        )
        cautions.append(Caution(text, "every_failure_renews", Severity.WORTH_KNOWING))
    return cautions


def _parts_table(found: PartReview, rules: dict[str, list[str]]) -> Table:
    table = found.table
    columns = {
        "Part": table.index,
        "Orders": table["orders"],
        "Cost": table["cost"],
        "Replacements": table["replacements"],
        "Words": [", ".join(rules.get(part, ())) for part in table.index],
        "Sample lines": [" · ".join(samples) for samples in table["samples"]],
    }
    frame = pd.DataFrame(columns).reset_index(drop=True)
    empty = [name for name in ("Cost", "Words", "Sample lines") if (frame[name].isna() | (frame[name] == "")).all()]
    return Table("The parts", frame.drop(columns=empty), "Planned work counts too.", digits=MONEY_DIGITS)


def _unassigned_table(found: PartReview) -> Table:
    frame = found.unassigned.head(MOST_UNASSIGNED).reset_index().rename(columns=str.capitalize)
    frame["Description"] = frame["Description"].replace("", "(blank)")
    caption = "The dearest first." if frame["Cost"].notna().any() else "The commonest first."
    if len(found.unassigned) > len(frame):
        caption += f" These are {len(frame)} of {len(found.unassigned):,} descriptions."
    frame = frame.dropna(axis="columns", how="all")
    return Table("Still unassigned", frame, caption, digits=MONEY_DIGITS, folded=True, in_pdf=False)
