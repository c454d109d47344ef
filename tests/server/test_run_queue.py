from threading import Event, Thread

import pytest

from relcore.core.waiting import GIVE_WAY, wait_until
from relcore.server.run_queue import queued


def next_run():
    ran = Event()

    def run():
        with queued():
            ran.set()

    Thread(target=run, daemon=True).start()
    return ran


def test_a_run_waits_for_the_one_before_it_even_if_that_fails():
    with pytest.raises(KeyError), queued(600):
        ran = next_run()
        assert not ran.wait(0.1)
        raise KeyError
    assert ran.wait(60)


def test_a_long_run_lets_the_next_one_by():
    with queued(0.01):
        assert next_run().wait(60)


def test_a_run_lets_others_by_while_it_waits_and_then_has_its_turn_again():
    with queued(600):
        wait_until(next_run().wait)
        later = next_run()
        assert not later.wait(0.1)
    assert later.wait(60)


def test_a_run_that_gives_way_goes_on_after_those_who_waited():
    with queued(600):
        ran = next_run()
        assert not ran.wait(0.5)
        GIVE_WAY.get()()
        assert ran.is_set()
