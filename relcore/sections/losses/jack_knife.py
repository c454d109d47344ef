"""Which groups stop often, and which stop for long."""

import numpy as np
import pandas as pd

from relcore.analysis.losses.books import BLANK
from relcore.core.errors import MissingDataError, RelcoreError
from relcore.core.words import count, listing, number
from relcore.sections.charts import losses as charts
from relcore.sections.losses import wording
from relcore.sections.section import Chart, Figure, Section, Table, analysis
from relcore.study.losses import Ranked, offer
from relcore.study.study import Study

QUESTION = "What stops often, and what stops for long?"
MOST_NAMED = 3
MOST_DOTS = 1000  # More would only darken the cloud of small losses.
ALL_NAMED_UP_TO = 15
MOST_DOTS_NAMED = 6  # Among more dots than that, further names would run into one another.
NAME_ROOM = (0.09, 0.06)  # The shares of the two axes that a name covers.
ADVICE = {
    "chronic and acute": "Chronic and acute, so the first to look at",
    "chronic": "Chronic, so look for the cause of the failures",
    "acute": "Acute, so look at spares, access and the repair itself",
}
COLUMNS = {
    "jack_knife": "Kind",
    "failures": "Failures",
    "mean_downtime": "Mean downtime (hours)",
    "mean_downtime_lower": "Lower",
    "mean_downtime_upper": "Upper",
    "downtime": "Downtime (hours)",
}
METHOD = (
    "The jack-knife (Knights 2001) plots each group's mean downtime against its number of failures, on log axes. With "
    "Q groups that failed, N failures and D downtime, a group is chronic above N/Q failures, and acute above a mean "
    "downtime of D/N. These limits sort the groups, and test nothing: one near a line could lie on its other side.",
)


@analysis
def jack_knife(study: Study) -> Section:
    if "downtime" not in offer(study).measures:
        raise MissingDataError(
            f"{study.title} holds no downtime. It takes the hours down, or the start and end of each outage.",
            "downtime",
        )
    ranked = Ranked(study, measure="downtime")
    ranking = ranked.ranking
    table = ranking.table.dropna(subset="jack_knife")
    if (table["mean_downtime"] > 0).sum() < 2:
        raise RelcoreError(
            f"A jack-knife compares several {wording.plural(ranked.by)} that have had downtime. Rank by something "
            "else, or take a longer period."
        )
    failures, hours = ranking.jack_knife_limits
    named = table.drop(BLANK, errors="ignore")
    kinds = {kind: named.index[named["jack_knife"] == kind] for kind in ADVICE}
    frame = table[list(COLUMNS)].rename(columns=COLUMNS)
    name = wording.heading(ranked.by)
    return Section(
        question=QUESTION,
        verdict=wording.sentence(ranked, _verdict(kinds, ranked.by)),
        details=[f"{ADVICE[kind]}: {listing(names)}." for kind, names in kinds.items() if len(names)],
        figures=[
            Figure(
                label="Chronic above",
                text=f"{number(failures)} failures",
                note=f"The mean of {len(table):,} {wording.plural(ranked.by)}",
                value=failures,
                expression="ranking.jack_knife_limits[0]",
            ),
            Figure(
                label="Acute above",
                text=f"{wording.amount(hours, 'downtime', study)} a failure",
                note=f"The mean of {count(table['failures'].sum(), 'failure')}",
                value=hours,
                expression="ranking.jack_knife_limits[1]",
            ),
        ],
        charts=[_chart(ranked, table)],
        cautions=wording.cautions(ranked),
        tables=[Table("Chronic and acute", frame.reset_index(names="Name" if name in frame else name), folded=True)],
        method=METHOD,
        code=ranked.python,
    )


def _verdict(kinds: dict[str, pd.Index], by: str) -> str:
    both, chronic, acute = (listing(kinds[kind], MOST_NAMED) for kind in ADVICE)
    if both:
        return f"failures are both frequent and long for {both}."
    clauses = [f"{how} for {names}" for how, names in (("frequent", chronic), ("long", acute)) if names]
    if clauses:
        return f"failures are {', and '.join(clauses)}. No {wording.noun(by)} has both."
    return f"the {wording.plural(by)} stop equally often, and for equally long."


def _chart(ranked: Ranked, table: pd.DataFrame) -> Chart:
    drawn = table[(table["mean_downtime"] > 0) & (table["failures"] > 0)].head(MOST_DOTS)
    chosen = ranked.chosen
    most = len(drawn) if len(drawn) <= ALL_NAMED_UP_TO else MOST_DOTS_NAMED
    dots = pd.DataFrame(
        {
            "by": ranked.by,
            "label": drawn.index,
            "series": drawn["jack_knife"],
            "x": drawn["failures"],
            "y": drawn["mean_downtime"],
            "named": drawn.index.isin(_with_room_for_name(drawn, most, chosen)),
            "dimmed": (drawn.index != chosen) & (chosen in drawn.index),
        }
    )
    caption = "Right of the upright line is chronic, and above the level line is acute."
    if len(drawn) < len(table):
        caption += f" The {len(table) - len(drawn):,} with the least downtime are not drawn."
    title = f"Jack-knife of the {wording.plural(ranked.by)}"
    return charts.jack_knife(title, dots, ranked.ranking.jack_knife_limits, caption)


def _with_room_for_name(drawn: pd.DataFrame, most: int, chosen: str | None) -> list[str]:
    """The chosen group and the first few, without any whose name would cover an earlier one."""
    places = np.log(drawn[["failures", "mean_downtime"]].astype(float))
    room = np.array(NAME_ROOM) * (places.max() - places.min() + 2 * np.log(charts.LOG_MARGIN))
    named = [chosen] if chosen and chosen in drawn.index else []
    for label in drawn.index[:most]:
        if not ((places.loc[named] - places.loc[label]).abs() < room).all(axis="columns").any():
            named.append(label)
    return named
