"""Where most is lost: the Pareto charts, and the table of every group."""

import numpy as np
import pandas as pd

from relcore.analysis.losses.books import BLANK
from relcore.core.words import count, listing, percent
from relcore.records.scales import time_scale
from relcore.sections.charts.losses import BEYOND_LUCK, MAYBE_LUCK, pareto
from relcore.sections.common.estimates import INTERVAL, interval_note
from relcore.sections.common.focus_views import all_orders_count
from relcore.sections.losses import wording
from relcore.sections.losses.tables import loss_table, share_span, share_text
from relcore.sections.section import Chart, Figure, Section, analysis
from relcore.study.losses import Ranked
from relcore.study.parts import parts_are_proposed
from relcore.study.study import Study

QUESTION = "Where do we lose most?"
MOST_BARS = 10  # So many rows fit on the first screen, and the table has the rest.
MOST_NAMED = 3
MOST_FIGURES = 4
FEWEST_FOR_VITAL_FEW = 8  # Among fewer groups, the chart shows at a glance how few make up most.
MOSTLY_ONE_ORDER = 0.5
MAIN_MEASURES = ("cost", "downtime", "failures")
PLANNED_BESIDE = {"cost": "planned_cost", "downtime": "planned_downtime"}
OF_THE_WHOLE = {
    "cost": "of what failures cost",
    "downtime": "of the downtime",
    "planned_cost": "of what planned work costs",
    "total_cost": "of all cost",
}
COST = "Cost of failures"
WEIGHTY = (COST, "Availability")
"""The labels of the figures that earn the ranking a place in a report's summary."""

METHOD = (
    "A failure and its cost count where the order starts. Outages of one asset that overlap are merged, and then "
    "clipped to the period. Assets that never failed count too, and groups pool their sums, never their MTBFs. A part "
    "or a mode is measured against the time of every class of asset in which it occurs. Planned work stands apart: "
    "it is in no failure, MTBF or availability. No conformity to a standard is claimed.",
    "The intervals say what the long run would give if failures come at random at a steady rate. That of MTBF is "
    "Poisson's exact one, and those of cost and availability are Fay and Feuer's gamma intervals.",
    "A group loses more than luck if it would hardly lose so much were every incident to fall on a group at random: "
    "on assets and classes in proportion to their time observed, and on parts and modes alike. The orders of one "
    "asset within a week are one incident, and the test allows for the number of groups (Holm).",
)
FORMULAS = (
    r"\text{MTBF} = \frac{\text{time up}}{\text{failures}}",
    r"\text{availability} = \frac{\text{time up}}{\text{time up} + \text{time down}}",
)


@analysis
def losses(study: Study) -> Section:
    ranked = Ranked(study)
    ranking = ranked.ranking
    beside = companion(ranked)
    figures = _figures(ranked)
    details = [all_orders_count(study), _about_luck(ranked), _about_few(ranked), *_about_costs(ranked)]
    if "part" in (ranked.by, beside and beside.by) and parts_are_proposed(study):
        details.append("The parts are proposed from the descriptions, and have not been checked yet.")
    others = [measure for measure in MAIN_MEASURES if measure in ranked.offer.measures and measure != ranking.measure]
    rankings = [ranked, *([beside] if beside else []), *(Ranked(study, measure=measure) for measure in others)]
    return Section(
        question=QUESTION,
        verdict=_verdict(ranked, beside),
        details=[detail for detail in details if detail],
        figures=figures,
        headline=[figure.label for figure in figures[:MOST_FIGURES]],
        charts=[_chart(each) for each in rankings if len(_named(each))],
        summary_figure=next((figure for figure in figures if figure.label in WEIGHTY), None),
        cautions=wording.cautions(ranked),
        tables=[loss_table(ranking, study)],
        method=METHOD,
        formulas=FORMULAS,
        code=f"{ranked.python}\nprint(ranking.table)",
    )


def companion(ranked: Ranked) -> Ranked | None:
    """The ranking that stands beside the main one: that of the parts, and beside the parts that of the assets."""
    wanted = ("asset",) if ranked.by in ("part", "mode") else ("part", "mode")
    by = next((way for way in wanted if way in ranked.offer.ways), None)
    beside = Ranked(ranked.study, by) if by else None
    return beside if beside and len(_named(beside)) > 1 and len(_named(ranked)) else None


def _named(ranked: Ranked) -> pd.DataFrame:
    return ranked.ranking.table.drop(BLANK, errors="ignore")


def _verdict(ranked: Ranked, beside: Ranked | None) -> str:
    ranking = ranked.ranking
    table = _named(ranked)
    measure = ranking.measure
    if not ranking.total["failures"] and not ranking.total[measure]:
        unobserved = any(moment is not None for moment in ranked.period) and not ranking.total["exposure"]
        return wording.sentence(ranked, "no asset was observed." if unobserved else "no failure is on record.")
    if table.empty or table[measure].iloc[0] <= 0:
        failures = count(ranking.total["failures"], "failure")
        return wording.sentence(ranked, f"no {wording.noun(ranked.by)} has any such loss on record, in {failures}.")

    leaders = table.index[table[measure] == table[measure].iloc[0]]
    lost = _loss_of_first(ranked)
    if len(table) == 1:
        text = f"the only {wording.noun(ranked.by)} is {leaders[0]}, with {lost}."
    elif len(leaders) > 1:
        text = f"the most goes to {listing(leaders, MOST_NAMED)}, each with {lost}."
    else:
        doubt = "" if table[["beyond_luck", "firm_rank"]].iloc[0].any() else ", a lead that could be luck"
        text = f"the {wording.noun(ranked.by)} that loses most is {leaders[0]}, with {lost}{doubt}."
    if measure == "cost" and table["total_cost"].max() > table["total_cost"].iloc[0] and len(leaders) == 1:
        text += f" With planned work, it is {table['total_cost'].idxmax()}."
    if len(leaders) == 1:
        text += _about_one_order(ranked)
    if ranked.chosen in table.index[len(leaders) :]:
        place = table.index.get_loc(ranked.chosen) + 1
        its_loss = wording.amount(table[measure].iloc[place - 1], measure, ranked.study)
        text += f" In place {place:,} is {ranked.chosen}, with {its_loss}."
    if beside and _named(beside)[measure].iloc[0] > 0 and not beside.within.keys() ^ ranked.within.keys():
        first = _named(beside).iloc[0]
        its_loss = wording.amount(first[measure], measure, ranked.study)
        text += f" Among the {wording.plural(beside.by)}, {first.name} comes first, with {its_loss}."
        text += _about_one_order(beside)
    return wording.sentence(ranked, text)


def _about_one_order(ranked: Ranked) -> str:
    """A sentence where the first place rests on a single order, which may be a mishap or a wrong booking."""
    if ranked.ranking.measure == "failures" or ranked.largest_order_of_first <= MOSTLY_ONE_ORDER:
        return ""
    share = ranked.largest_order_of_first
    return f" One order makes up {percent(share) if share < 1 else 'all'} of the loss of {_named(ranked).index[0]}."


def _loss_of_first(ranked: Ranked) -> str:
    ranking = ranked.ranking
    first = _named(ranked).iloc[0]
    measure = ranking.measure
    if measure == "failures":
        return f"{first['failures']:,} of {count(ranking.total['failures'], 'failure')}"
    lost = wording.amount(first[measure], measure, ranked.study)
    return f"{lost} ({percent(first['share'])} {OF_THE_WHOLE[measure]})" if 0 < first["share"] <= 1 else lost


def _about_luck(ranked: Ranked) -> str:
    table = _named(ranked)
    if len(table) < 2 or not table[ranked.ranking.measure].any():
        return ""
    beyond = table.index[table["beyond_luck"]]
    firm = table.index[table["firm_rank"]]
    noun = wording.noun(ranked.by)
    if len(beyond):
        verb = "loses more than its" if len(beyond) == 1 else "lose more than their"
        text = f"More than luck: {listing(beyond)} {verb} share."
    else:
        basis = " for its time in service" if ranked.by in ("asset", "asset_class") and table["exposure"].any() else ""
        text = f"No {noun} loses clearly more than its share{basis}: the differences could be luck."
    if len(firm) == 1:
        return f"{text} The first place is firm, and those below could change by luck."
    if len(firm):
        return f"{text} The first {len(firm)} places are firm."
    return f"{text} The first place could go to another {noun} next time."


def _about_few(ranked: Ranked) -> str:
    ranking = ranked.ranking
    groups = len(_named(ranked))
    if groups < FEWEST_FOR_VITAL_FEW or not 0 < ranking.vital_few <= groups:
        return ""
    whole = OF_THE_WHOLE.get(ranking.measure, "of the failures")
    return f"It takes {ranking.vital_few:,} of the {groups:,} {wording.plural(ranked.by)} to make up 80% {whole}."


def _about_costs(ranked: Ranked) -> list[str]:
    total = ranked.ranking.total
    if np.isnan(total["total_cost"]):
        return []
    costs = ranked.ranking.costs

    def money(value: float) -> str:
        return wording.amount(value, "cost", ranked.study)

    lines = []
    if total["planned_cost"]:
        text = (
            f"Planned work stands apart: {count(total['planned_orders'], 'order')} for {money(total['planned_cost'])}. "
            f"With the failures that makes {_exact(total['total_cost'], ranked)}"
        )
        totals = _named(ranked)["total_cost"]
        if len(totals) > 1:
            text += f", of which {totals.idxmax()} has {_exact(totals.max(), ranked)}"
        lines.append(f"{text}.")
    if costs["unbooked"]:
        text = (
            f"No cost was booked on {costs['unbooked']:,.0f} of {count(costs['orders'], 'order')} "
            f"({percent(costs['unbooked_share'])})."
        )
        if not np.isnan(costs["unbooked_at_mean"]):
            text += (
                f" They would add {money(costs['unbooked_at_median'])} at the median cost of the others, and "
                f"{money(costs['unbooked_at_mean'])} at their mean."
            )
        lines.append(text)
    if total["credits"]:
        lines.append(f"The sums include {count(total['credits'], 'credit')}, worth {money(-costs['credited'])}.")
    return lines


def _exact(money: float, ranked: Ranked) -> str:
    """A sum of the orders is no estimate, and people check it against their books."""
    return wording.with_currency(f"{money:,.0f}", ranked.study)


def _figures(ranked: Ranked) -> list[Figure]:
    """Those that the records allow, the weightiest first."""
    ranking = ranked.ranking
    total = ranking.total

    def figure(column: str, label: str, text: str, note: str) -> Figure:
        return Figure(label=label, text=text, note=note, value=total[column], expression=f"ranking.total[{column!r}]")

    figures = [figure("failures", "Failures", f"{total['failures']:,.0f}", "")]
    if not np.isnan(total["cost"]):
        unbooked = ranking.costs["unbooked_share"]
        note = f"{percent(unbooked)} of the orders have no cost booked" if unbooked else ""
        figures.append(figure("cost", COST, _exact(total["cost"], ranked), note))
    if np.isfinite(total["mtbf"]):
        scale = time_scale(total["mtbf"], ranking.time_unit, calendar=ranked.offer.dated)
        limits = (total["mtbf_lower"], total["mtbf_upper"])
        text = scale.text(total["mtbf"], limits)
        figures.append(figure("mtbf", "MTBF of one asset", text, interval_note(*limits, scale)))
    if total["downtime"] > 0 and not np.isnan(total["availability_lower"]):
        note = f"{INTERVAL} {share_span(total['availability_lower'], total['availability_upper'])}"
        figures.append(figure("availability", "Availability", share_text(total["availability"]), note))
    if total["planned_cost"] > 0:
        note = count(total["planned_orders"], "order")
        figures.append(figure("planned_cost", "Cost of planned work", _exact(total["planned_cost"], ranked), note))
    if total["downtime"] > 0:
        mean = total["mean_downtime"]
        note = f"{wording.amount(mean, 'downtime', ranked.study)} a failure" if mean > 0 else ""
        figures.append(
            figure("downtime", "Downtime", wording.amount(total["downtime"], "downtime", ranked.study), note)
        )
    return figures


def _chart(ranked: Ranked) -> Chart:
    ranking = ranked.ranking
    measure = ranking.measure
    named = _named(ranked)
    drawn = named.head(MOST_BARS)
    chosen = ranked.chosen
    rows = pd.DataFrame(
        {
            "by": ranked.by,
            "label": drawn.index,
            "series": np.where(drawn["beyond_luck"], BEYOND_LUCK, MAYBE_LUCK),
            "x": drawn[measure],
            "planned": drawn[PLANNED_BESIDE[measure]] if measure in PLANNED_BESIDE else 0,
            "share": drawn["share"],
            "cumulative": drawn["cumulative_share"],
            "dimmed": (drawn.index != chosen) & (chosen in drawn.index),
        }
    )
    caption = "The percentages add up from the top."
    shares = ranking.table["share"]
    if len(named) > len(drawn) and shares.notna().all():
        caption += f" The other {len(named) - len(drawn):,} have {percent(named['share'].iloc[len(drawn) :].sum())}."
    if shares.get(BLANK, 0) > 0:
        caption += f" Orders with no {wording.noun(ranked.by)} have {percent(shares[BLANK])}."
    title = f"{wording.MEASURES[measure]} by {wording.noun(ranked.by)}"
    if ranked.within:
        title += f", for {listing(ranked.within.values())}"
    return pareto(title, rows, wording.axis_title(measure, ranked.study), caption)
