"""Whether the forecast would have been right."""

import pandas as pd

from relcore.core.words import count, number
from relcore.policy.backtest import backtest
from relcore.policy.service import birth_days
from relcore.records.units import DAYS_IN
from relcore.sections.charts.base import BLUE, GREY
from relcore.sections.charts.plot import Plot
from relcore.sections.common import fleet_views as views
from relcore.sections.section import Figure, Section, Table, analysis
from relcore.study.cache import SEED
from relcore.study.fitted import full_model
from relcore.study.study import Study

QUESTION = "Would this forecast have been right before?"


@analysis
def looking_back(study: Study) -> Section:
    fleet, fitted, settings = study.fleet, full_model(study), study.settings.forecast
    dated = birth_days(fleet) is not None
    cut = (settings.backtest_date and settings.backtest_date.isoformat()) if dated else settings.backtest_age
    result = fitted.remember(("backtest", cut), lambda: backtest(fleet, cut, rng=SEED, **fitted.options))
    table, last = result.table, result.table.iloc[-1]
    when = f"{result.cut:%Y-%m-%d}" if dated else f"an age of {number(float(result.cut))} {fleet.time_unit}"
    boundless = bool(last["upper"] > 100 * (1 + last["median"]))
    outcome = (
        ("Too few failures to tell" if boundless else "Yes" + ", in part" * bool(result.cautions))
        if result.held
        else f"No, it was too {'low' if last['observed'] > last['upper'] else 'high'}"
    )
    interval = f"{last['lower']:,.0f} " + ("or more" if boundless else f"to {last['upper']:,.0f}")
    times = (table["time"] - result.cut) / pd.Timedelta(days=DAYS_IN[fleet.time_unit]) if dated else table["time"]
    title = f"Time since {when} ({fleet.time_unit})" if dated else views.age_title(fleet)
    plot = Plot(title, "Failures since the cut", {"Forecast": BLUE, "What happened": GREY})
    plot.line("Forecast", times, table["median"], table["lower"], table["upper"])
    plot.dots("What happened", times, table["observed"])
    return Section(
        QUESTION,
        f"{outcome}: it forecast {interval} failures, and {last['observed']:,.0f} came.",
        [
            f"The model was fitted on the {count(len(result.fit.fleet.events), 'failure')} up to {when}, and was told "
            "nothing of later ones.",
            "A band that holds once proves little, and less the wider it is."
            if result.held
            else "The model misses something. Try another form of curve, or a frailty, before you trust the forecast.",
        ],
        [
            Figure(
                "Forecast",
                f"{last['median']:,.0f}",
                f"95%: {interval}",
                last["median"],
                "test.table['median'].iloc[-1]",
            ),
            Figure(
                "What happened",
                f"{last['observed']:,.0f}",
                "failures",
                last["observed"],
                "test.table['observed'].iloc[-1]",
            ),
        ],
        [plot.chart("The forecast against what happened", "The band is a 95% prediction interval.")],
        [
            *["Some mode had too few failures before the cut to give the forecast an upper limit."] * boundless,
            *result.cautions,
            *(f"Before the cut: {caution}" for caution in result.fit.cautions if caution not in fitted.fit.cautions),
        ],
        [
            Table(
                "The backtest",
                (table.assign(time=table["time"].dt.round("D")) if dated else table).rename(columns=str.capitalize),
                folded=True,
            )
        ],
        [
            "The forecast is for the time that the units were really watched after the cut, so it tests the model and "
            "not the plan."
        ],
        code=f"{study.python('fleet')}\ntest = rc.backtest(fleet, {cut!r}, rng={SEED}, **{fitted.options})",
    )
