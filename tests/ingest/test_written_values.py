"""Durations, money and dates as people write them in a cell."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import relcore as rc
from relcore.ingest.values.column import Column
from relcore.ingest.values.header_units import unit_in

CASES = Path(__file__).parent / "cases"


def durations(*cells, header="Repair time"):
    repairs = rc.read_repairs("\n".join([header, *cells, ""]))
    return pytest.approx(repairs.table["duration"].tolist()), repairs.time_unit


def column_of(*cells, typed=False):
    return Column("Cost", pa.array(cells), typed=typed)


@pytest.mark.parametrize(
    ("cells", "values", "unit"),
    [
        (["6 horas", "1 hora", "1,5 horas"], [6, 1, 1.5], "hours"),
        (["2 Std.", "45 Min.", "1 Tag"], [2, 0.75, 24], "hours"),
        (["45 min", "90 min", "5"], [45, 90, 5], "minutes"),
        (["1 h 30 min", "2h15", "45m", "1 hour and 6 minutes", "2:30"], [1.5, 2.25, 0.75, 1.1, 2.5], "hours"),
        (["3 días", "1 día", "2 semanas"], [3, 1, 14], "days"),
        (["2 jam", "30 menit", "1 hari 2 jam"], [2, 0.5, 26], "hours"),
        (["2 ore e 30 minuti", "1 uur", "1 heure 30", "2 jours"], [2.5, 1, 1.5, 48], "hours"),
        (["0 days 01:15:00", "2 days 00:00:36.000000"], [1.25, 48.01], "hours"),
        (["PT1H30M", "P1DT2H", "PT90S", "PT0.5H"], [1.5, 26, 0.025, 0.5], "hours"),
        (["１２", "２．５", "３：３０"], [12, 2.5, 3.5], "hours"),
    ],
)
def test_durations_in_words_are_brought_to_one_unit(cells, values, unit):
    assert durations(*cells) == (values, unit)


def test_a_bare_figure_among_units_takes_that_of_the_header_or_is_set_aside():
    assert durations("2", "45 min", "3", header="Downtime (h)") == ([2, 0.75, 3], "hours")
    assert durations("2 h", "45 min", "1 h", "4 h", "5 h", "3", "1 h 2 h", "1:75 h") == ([2, 0.75, 1, 4, 5], "hours")


def test_a_rare_unit_in_a_long_column_is_heeded():
    cells = ["30 min"] * 5000
    cells[1] = "2 h"
    assert durations(*cells) == ([0.5, 2, *[0.5] * 4998], "hours")


def test_a_time_and_a_distance_cannot_be_mixed():
    with pytest.raises(rc.RelcoreError, match='mixes "hours" and "km"'):
        durations("2 h", "45 km")


@pytest.mark.parametrize("cells", [["5 m", "7 m"], ["1S", "2S"], ["P1", "P2"], ["PT100", "PT200"], ["R$ 5,00"]])
def test_lengths_names_and_prices_are_not_taken_for_durations(cells):
    assert column_of(*cells).kind == "text"


@settings(max_examples=20)
@given(st.lists(st.integers(1, 10**7), min_size=2, max_size=6), st.sampled_from([str, pd.Timedelta.isoformat]))
def test_what_pandas_writes_reads_back(seconds, write):
    cells = [write(pd.Timedelta(seconds=each)) for each in seconds]
    assert durations(*cells) == ([each / 3600 for each in seconds], "hours")


def test_a_log_with_the_durations_of_pandas():
    repairs = rc.read(CASES / "pandas_durations.csv", time="time_on", duration="duration").repairs
    log = pd.read_csv(CASES / "pandas_durations.csv", parse_dates=["time_on", "time_off"])
    hours = (log["time_off"] - log["time_on"]).dt.total_seconds() / 3600
    assert repairs.table["duration"].tolist() == pytest.approx(hours.tolist())
    assert not repairs.table["censored"].any()


@pytest.mark.parametrize(
    ("header", "unit"),
    [
        ("Dauer (Stunden)", "hours"),
        ("Tempo (horas)", "hours"),
        ("Durata [ore]", "hours"),
        ("Durasi (jam)", "hours"),
        ("downtime_jam", "hours"),
        ("Duur in dagen", "days"),
        ("Età (anni)", "years"),
        ("Fecha y hora", None),
        ("Ore type", None),
        ("Paper jam", None),
        ("Baujahr", None),
        ("Tahun", None),
    ],
)
def test_a_header_names_a_unit_only_where_the_word_stands_as_one(header, unit):
    assert unit_in(header) == unit


@pytest.mark.parametrize(
    ("cells", "amounts", "currencies"),
    [
        (["R$ 3.997,00", "R$ 12,50", "-R$ 5,00", ""], [3997, 12.5, -5, np.nan], ("R$",)),
        (["$1,200.50", "(120.00)", "-$5", "$-6", "($7.00)", "$ (8)", "$ -"], [1200.5, -120, -5, -6, -7, -8, 0], ("$",)),
        (["1 200,50 €", "EUR 30", "120,- €", "45,10-", "1\u00a0000 €"], [1200.5, 30, 120, -45.1, 1000], ("EUR", "€")),
        (["Rp 1.500", "Rp. 25.000", "Rp750"], [1500, 25000, 750], ("Rp",)),
        (["£1,200", "£950"], [1200, 950], ("£",)),
        (["CHF 1'200.50", "₹12,50,000"], [1200.5, 1_250_000], ("CHF", "₹")),
        (["12.5", "7", "PMP 12", "2:30", "6 h", "free"], [12.5, 7, *[np.nan] * 4], ()),
    ],
)
def test_money_as_text(cells, amounts, currencies):
    column = column_of(*cells)
    np.testing.assert_array_equal(column.money, amounts)
    assert column.currencies == currencies


def test_stored_numbers_keep_their_point_beside_money_as_text():
    assert column_of("1.125", "R$ 3.997,00", typed=True).money.tolist() == [1.125, 3997]


@pytest.mark.parametrize(
    ("text", "day"),
    [
        ("3 gennaio 2021", "2021-01-03"),
        ("3 maart 2021", "2021-03-03"),
        ("3-mrt-2021", "2021-03-03"),
        ("3 de março de 2021", "2021-03-03"),
        ("3 Mei 2021", "2021-05-03"),
        ("3 Agustus 2021", "2021-08-03"),
        ("3 Desember 2021", "2021-12-03"),
        ("２０２１年１２月３日", "2021-12-03"),
    ],
)
def test_dates_in_other_languages(text, day):
    assert column_of(text).dates.seconds("mdy").tolist() == [pd.Timestamp(day).timestamp()]
