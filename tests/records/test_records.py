"""What the three kinds of records, and their covariates, have in common."""

import pickle

import pandas as pd
import pytest

import relcore as rc
from relcore.records.covariates import Covariate, outside_range
from relcore.records.design import blank_rows, distinct_columns


def fleet(cautions):
    windows = pd.DataFrame({"unit": ["a"], "entry": [0], "exit": [4], "load": [2]})
    return rc.Fleet(windows, pd.DataFrame({"unit": ["a"], "age": [3]}), time_unit="years", cautions=cautions)


def repairs(cautions):
    return rc.Repairs(pd.DataFrame({"duration": [1, 2]}), time_unit="hours", cautions=cautions)


def counts(cautions):
    table = pd.DataFrame({"source": ["a"], "failures": [1], "exposure": [5]})
    return rc.Counts(table, time_unit="hours", cautions=cautions)


@pytest.mark.parametrize("make", [fleet, repairs, counts])
def test_records_keep_each_caution_once_with_its_code_also_when_pickled(make):
    records = make([rc.Caution("The meter was reset.", "meter_reset"), "Ask Ann.", "Ask Ann."])
    described = repr(records)
    copy = pickle.loads(pickle.dumps(records))
    assert [caution.code for caution in copy.cautions] == ["meter_reset", "noted"]
    assert repr(copy) == described
    pd.testing.assert_frame_equal(copy.as_table(), records.as_table())


def test_each_covariate_that_is_left_out_has_a_caution_of_its_kind():
    table = pd.DataFrame({"gappy": [1, None, 2], "same": [1, 1, 1], "load": [1, 2, 4], "double": [2, 4, 8]})
    cautions = []
    blank = blank_rows(table, ["gappy"], owner=pd.Series(["a", "b", "c"]), noun="unit", cautions=cautions)
    kept = distinct_columns(table, [Covariate("same"), Covariate("load"), Covariate("double")], "unit", cautions)
    assert blank.tolist() == [False, True, False]
    assert list(kept) == [Covariate("load")]
    assert [caution.code for caution in cautions] == ["blank_covariate", "constant_covariate", "collinear_covariate"]


def test_a_condition_beyond_the_data_has_a_caution():
    load = Covariate("load", lowest=1, highest=4)
    assert outside_range([load], {"load": 4}) == []
    assert [caution.code for caution in outside_range([load], {"load": 5})] == ["covariate_outside_range"]
