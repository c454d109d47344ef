"""The course of the losses, month by month."""

import numpy as np
import pandas as pd

from relcore.core.errors import MissingDataError
from relcore.sections.charts.base import BLUE, GREY
from relcore.sections.charts.losses import PLANNED_WORK
from relcore.sections.charts.plot import Calendar, Plot
from relcore.sections.losses import wording
from relcore.sections.losses.pareto import MAIN_MEASURES, PLANNED_BESIDE
from relcore.sections.section import Chart, Figure, Section, Table, analysis
from relcore.study.losses import Ranked, offer
from relcore.study.study import Study

QUESTION = "How have the losses run, month by month?"
DAY = pd.Timedelta(days=1)
BAR_MARGIN = 2  # In days, at each side of a month's bar.
COLUMNS = {
    "failures": "Failures",
    "cost": "Cost of failures",
    "planned_orders": "Planned orders",
    "planned_cost": "Cost of planned work",
    "downtime": "Downtime (hours)",
    "availability": "Availability (%)",
    "exposure": "Hours observed",
    "mtbf": "MTBF (hours)",
    "mtbf_lower": "Lower",
    "mtbf_upper": "Upper",
}
NO_TEST = (
    "Months differ by luck, and with the number of assets in service. The trend tests say whether the rate of failures "
    "has really changed."
)
METHOD = (
    "A failure and its cost count in the month in which the order starts. An outage is shared out among the months "
    "that it spans. A month in which no asset was observed has no MTBF.",
)


@analysis
def losses_by_month(study: Study) -> Section:
    if not offer(study).dated:
        raise MissingDataError(f"{study.title} has no dates, and so no months. It takes a dated log.", "orders")
    ranked = Ranked(study, chosen_only=True)
    months = ranked.ranking.by_month()
    measure = ranked.ranking.measure
    others = [other for other in MAIN_MEASURES if other in ranked.offer.measures and other != measure]
    figures = _figures(months[measure], ranked)
    worst, mean = (figure.text for figure in figures)
    verdict = f"the worst month was {figures[0].note}, with {worst} against {mean} on average."
    return Section(
        question=QUESTION,
        verdict=wording.sentence(ranked, verdict if months[measure].max() > 0 else "no month has any such loss."),
        details=[NO_TEST],
        figures=figures,
        charts=[_bars(months, measure, study), *_mtbf(months), *(_bars(months, other, study) for other in others)],
        cautions=wording.cautions(ranked),
        tables=[_table(months)],
        method=METHOD,
        code=f"{ranked.python}\nmonths = ranking.by_month()",
    )


def _figures(losses: pd.Series, ranked: Ranked) -> list[Figure]:
    measure = ranked.ranking.measure
    mean = f"{losses.mean():,.1f}" if measure == "failures" else wording.amount(losses.mean(), measure, ranked.study)
    return [
        Figure(
            label="Worst month",
            text=wording.amount(losses.max(), measure, ranked.study),
            note=f"{losses.idxmax():%B %Y}",
            value=losses.max(),
            expression=f"months[{measure!r}].max()",
        ),
        Figure(
            label="Average month",
            text=mean,
            note=f"From {losses.index[0]:%B %Y} to {losses.index[-1]:%B %Y}",
            value=losses.mean(),
            expression=f"months[{measure!r}].mean()",
        ),
    ]


def _days(months: pd.DataFrame) -> tuple[pd.Index, pd.Index]:
    """Where each month begins and ends, in days from the first."""
    begins = (months.index - months.index[0]) / DAY
    return begins, begins + months.index.days_in_month


def _bars(months: pd.DataFrame, measure: str, study: Study) -> Chart:
    name = wording.MEASURES[measure]
    planned = months[PLANNED_BESIDE.get(measure, "planned_orders")].to_numpy()
    has_planned = (planned > 0) & (measure in MAIN_MEASURES)
    colours = {name: BLUE, PLANNED_WORK: GREY} if has_planned.any() else {name: BLUE}
    plot = Plot("Month", wording.axis_title(measure, study), colours, calendar=Calendar(months.index[0], DAY))
    begins, ends = _days(months)
    plot.bars(name, begins + BAR_MARGIN, ends - BAR_MARGIN, months[measure])
    if has_planned.any():
        plot.dots(PLANNED_WORK, ((begins + ends) / 2)[has_planned], planned[has_planned])
    return plot.chart(f"{name} by month", "The first and the last month may be only partly on record.")


def _mtbf(months: pd.DataFrame) -> list[Chart]:
    if np.isfinite(months["mtbf"]).sum() < 2:
        return []
    plot = Plot("Month", "MTBF of one asset (hours)", {"MTBF": BLUE}, calendar=Calendar(months.index[0], DAY))
    begins, ends = _days(months)
    mtbf = months["mtbf"].replace(np.inf, np.nan)
    band = (months["mtbf_lower"], months["mtbf_upper"])
    plot.line("MTBF", (begins + ends) / 2, mtbf, *band)
    return [plot.chart("MTBF by month", "The band is a 95% interval. A month with no failure has only a lower limit.")]


def _table(months: pd.DataFrame) -> Table:
    frame = months.assign(availability=100 * months["availability"], mtbf=months["mtbf"].replace(np.inf, np.nan))
    frame = frame[list(COLUMNS)].dropna(axis="columns", how="all").rename(columns=COLUMNS)
    frame.insert(0, "Month", months.index.strftime("%Y-%m"))
    return Table("Month by month", frame.reset_index(drop=True), digits=4, folded=True, in_pdf=False)
