import pickle

import numpy as np
import pytest

import relcore as rc
from relcore.ingest.account import Account, rows_set_aside
from relcore.ingest.choices import Choices
from relcore.ingest.files.delimited import read_delimited

LOG = b"Asset,Hours\nA,1\nA,2\nA,3,extra\nB,4\nB,5\nB,6\nTotal,21\n"


@pytest.fixture
def account():
    account = Account(read_delimited("log.csv", LOG, Choices(header_line=1)))
    account._set_aside(np.array([0]), "The record is no failure", chosen=True)
    account._set_aside(np.array([1]), "The age is wrong")
    account._set_aside(np.array([4, 1, 3]), "The row is too late", code="after_freeze")
    return account


def test_rows_are_counted_by_the_code_under_which_they_were_first_set_aside(account):
    assert rows_set_aside(account, "after_freeze") == 2
    assert rows_set_aside(account, "unused_code") == 0


def test_only_the_rows_with_a_fault_give_cautions(account):
    faults = account.sentences(chosen=False)
    assert [caution.code for caution in faults] == ["faulty_rows", "after_freeze", "malformed_rows"]
    left_out = account.sentences(chosen=True)
    assert left_out == [
        "Line 2: The record is no failure. The row was set aside.",
        "Line 8: A row of totals. The row was set aside.",
    ]
    assert not any(isinstance(sentence, rc.Caution) for sentence in left_out)


def test_an_account_pickles_after_use(account):
    assert account.set_aside["line"].tolist() == [2, 3, 4, 6, 7, 8]
    copy = pickle.loads(pickle.dumps(account))
    assert str(copy) == "7 rows read = 1 used + 6 set aside"
    assert copy.sentences(chosen=False) == account.sentences(chosen=False)
