import pickle
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest

import relcore as rc
from relcore.ingest.reading import trace_of
from relcore.sections.catalogue import ANALYSES
from relcore.sections.report.outline import report_of
from relcore.study.request import Request
from relcore.study.settings import Settings, Terms
from relcore.study.study import Study

STUDY = Study.of_example("pressure_regulator")


def new_object(study, *arguments, **keywords):
    return object()


def another_object(study, *arguments, **keywords):
    return object()


def settings_seen(study):
    return study.settings


def scaled_failures(study, factors):
    return [factor * study.counts.table["failures"].sum() for factor in factors]


def arguments():
    return [
        [1, 2],
        {"a": [0.5]},
        np.array([1.0, 2.0]),
        Terms(preventive_cost=3),
        rc.Costs(1, 5),
        Request(new_object, 1),
    ]


def test_equal_work_shares_one_result_whatever_the_settings():
    first = STUDY.result(Request(new_object, *arguments(), a=1, b=2))
    assert STUDY.set(currency="EUR").result(Request(new_object, *arguments(), b=2, a=1)) is first


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (1, 2),
        (1, True),
        (1, 1.0),
        (None, "None"),
        ([1, 2], [2, 1]),
        ({"a": [1]}, {"a": [2]}),
        ({"a": 1}, {"b": 1}),
        (np.arange(2000), np.where(np.arange(2000) == 1000, 0, np.arange(2000))),
        (Terms(failure_costs={"seal": 1}), Terms(failure_costs={"seal": 2})),
        (rc.Costs(1, 5), rc.Costs(1, 6)),
        (Request(new_object, 1), Request(new_object, 2)),
    ],
)
def test_a_changed_argument_is_other_work(one, other):
    assert STUDY.result(Request(new_object, one)) is not STUDY.result(Request(new_object, other))
    assert STUDY.result(Request(new_object, x=one)) is not STUDY.result(Request(new_object, x=other))


def test_another_function_or_another_reading_is_other_work():
    result = STUDY.result(Request(new_object))
    assert STUDY.result(Request(another_object)) is not result
    assert STUDY.choose(time_unit="days").result(Request(new_object)) is not result


def test_nothing_reaches_the_work_that_is_not_in_its_key():
    assert STUDY.set(currency="EUR").result(Request(settings_seen)) == Settings()
    with pytest.raises(TypeError, match="closure"):
        Request(lambda study: STUDY)


def test_a_request_pickles_and_runs_in_another_process():
    request = Request(new_object, *arguments(), analysis=ANALYSES["data"])
    assert {request: "found"}[pickle.loads(pickle.dumps(request))] == "found"
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        assert pool.submit(STUDY.result, Request(scaled_failures, [1, 2])).result(120) == [13, 26]


@pytest.mark.parametrize("example", ["flowmeter_location", "pressure_regulator"])
def test_a_study_its_reading_and_its_report_pickle_after_use(example):
    study = Study.of_example(example).set(currency="EUR").arrange(title="Pumps")
    report = report_of(study)
    terms = [entry.section.terms for entry in report.entries]
    account = str(study.reading)

    reading, again = pickle.loads(pickle.dumps((study.reading, report)))
    assert again.study == study and str(reading) == account
    assert [entry.section.terms for entry in again.entries] == terms
    assert again.summary.verdict == report.summary.verdict
    assert [caution.code for caution in again.summary.cautions] == [caution.code for caution in report.summary.cautions]


def test_a_reading_that_stopped_at_a_question_pickles_with_it():
    study = Study.of_example("valves").choose(start_is=None)
    assert trace_of(pickle.loads(pickle.dumps(study.reading))).problem.option == "start_is"
