"""Named studies, tabs and visitors."""

import gc
import weakref
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from relcore.core.errors import RelcoreError
from relcore.server.limits import Limits
from relcore.server.tab import CAUGHT_UP, GONE, NOT_YOURS
from relcore.server.visitors import Tokens, came_through_proxy, others_can_reach
from relcore.study.study import Study
from tests.server.keeping import change, data, names, on_disk, service, settled, tab_of

DAY = 86400
OWN = replace(Study.of_example("pressure_regulator"), example=None)


@pytest.fixture(params=["on disk", "in memory"])
def server(request, tmp_path):
    return service(tmp_path if request.param == "on disk" else None)


def test_only_tokens_that_the_server_issued_are_accepted():
    tokens = Tokens(b"one")
    token = tokens.admit(None)
    assert tokens.admit(token) == Tokens(b"one").admit(token) == token
    for other in ("", "é", "a" * 64, token[:-1], token[:32] + "0" * 32, Tokens(b"two").admit(None)):
        assert tokens.admit(other) not in (other, token)


def test_other_data_in_a_second_tab_leaves_the_first_alone(server):
    first = settled(tab_of(server), OWN)
    second = tab_of(server, first.visitor.token)
    assert second.workspace.study == OWN
    second.propose(data("b"))
    first.catch_up()
    assert (first.workspace.newest, second.workspace.newest, first.notice) == (OWN, data("b"), "")
    assert [entry.name for entry in second.displaced()] == ["pressure_regulator.csv"]


@pytest.mark.parametrize("processes", [1, 2])
def test_two_tabs_on_one_study_never_overwrite_each_other(processes, tmp_path):
    server = service(tmp_path)
    first = settled(tab_of(server), OWN)
    second = tab_of(server if processes == 1 else service(tmp_path), first.visitor.token)
    change(first, currency="EUR")
    second.catch_up()
    assert (second.workspace.study.settings.currency, second.notice) == ("EUR", CAUGHT_UP)

    change(second, currency="USD")
    change(first, currency="NOK")
    assert "works on a copy" in first.notice
    later = tab_of(service(tmp_path), first.visitor.token)
    assert {entry.name: later.workspace_of(entry).study.settings.currency for entry in later.entries()} == {
        "pressure_regulator.csv": "USD",
        "pressure_regulator.csv (copy)": "NOK",
    }


def test_studies_are_copied_renamed_and_deleted(server):
    tab = settled(tab_of(server), OWN)
    original = tab.entry
    tab.copy(original)
    change(tab, currency="EUR")
    tab.rename(tab.entry, " In\veuros\ud800 ")
    for name in ("", "In euros"):
        with pytest.raises(RelcoreError, match="name"):
            tab.rename(original, name)
    assert names(tab) == ["In euros", "pressure_regulator.csv"]
    assert tab.workspace_of(original).study == OWN
    tab.delete(original)
    assert tab_of(server, tab.visitor.token).workspace.study == OWN.set(currency="EUR")
    assert names(tab) == ["In euros"]


def test_a_deleted_study_leaves_every_tab_and_the_cache_and_does_not_come_back(server):
    first = settled(tab_of(server), OWN)
    second = tab_of(server, first.visitor.token)
    shown = second.workspace.study
    reading = weakref.ref(shown.reading)
    first.delete(first.entry)
    second.put(study=shown.set(currency="EUR"))  # A click on the page as it was drawn.
    gc.collect()
    assert (first.notice, second.notice, second.workspace.study, names(second)) == ("", GONE, Study(), [])
    assert reading() is None


def test_only_an_example_that_nobody_changed_or_has_open_is_dropped(server):
    tab = settled(tab_of(server), Study.of_example("valves"))
    regulator = Study.of_example("pressure_regulator")
    settled(tab, regulator)
    assert names(tab) == [regulator.title]
    other = tab_of(server, tab.visitor.token)
    change(settled(tab, regulator), currency="EUR")
    settled(tab, OWN)
    assert names(other) == sorted([regulator.title, f"{regulator.title} (2)", "pressure_regulator.csv"])


def test_uploads_that_cannot_be_read_fall_back_on_the_last_study_that_could(server):
    tab = settled(tab_of(server), Study.of_example("valves"))
    assert not tab.fall_back()
    tab.propose(data("a"))
    tab.propose(data("b"))
    assert tab.fall_back() and tab.workspace.study == Study.of_example("valves")
    assert "“b” cannot be read" in tab.notice


def test_the_id_of_a_study_opens_nothing_for_another_visitor(server):
    owner = settled(tab_of(server), OWN)
    other = tab_of(server)
    other.open(owner.entry.id)
    assert (other.notice, other.workspace.study, names(other)) == (NOT_YOURS, Study(), [])


def test_the_key_finds_a_lone_users_studies_once(server):
    tab_of(server).propose(data("a"))
    key = server.address_with_key.partition("key=")[2]
    assert names(tab_of(server, key="é")) == names(tab_of(server, key=key, headers={"X-Forwarded-For": "x"})) == []
    found = tab_of(server, key=key)
    assert names(found) == names(tab_of(server, found.visitor.token)) == ["a"]
    assert names(tab_of(server, key=key)) == []


def test_a_browser_that_lost_its_cookie_is_offered_a_key_in_the_terminal(tmp_path):
    tab_of(service(tmp_path)).propose(data("a"))
    said = []
    server = service(tmp_path, said=said)
    assert server.has_more_for(tab_of(server).visitor)
    found = tab_of(server, key=said[0].partition("key=")[2])
    assert names(tab_of(service(tmp_path), found.visitor.token)) == ["a"]


def test_one_folder_serves_a_lone_user_and_a_room_in_turn(tmp_path):
    now = [0]
    lone = service(tmp_path, clock=lambda: now[0])
    owner = tab_of(lone, key=lone.address_with_key.partition("key=")[2])
    owner.propose(data("mine"))
    room = service(tmp_path, shared=True, clock=lambda: now[0])
    guest = tab_of(room, key=room.address_with_key.partition("key=")[2])
    guest.propose(data("guest"))
    tab_of(room, owner.visitor.token).propose(data("also mine"))
    assert names(guest) == ["guest"]

    now[0] = 1000 * DAY
    lone = service(tmp_path, clock=lambda: now[0])
    lone.do_round()
    assert names(tab_of(lone, owner.visitor.token)) == ["also mine", "mine"]
    now[0] = 2000 * DAY
    service(tmp_path, shared=True, clock=lambda: now[0]).do_round()
    assert [name for name in (b"<mine>", b"<also mine>", b"<guest>") if name not in on_disk(tmp_path)] == [b"<guest>"]


@pytest.mark.parametrize(("shared", "headers"), [(True, {}), (False, {"Origin": "https://relcore.example.com"})])
def test_work_that_others_can_reach_expires_after_thirty_idle_days(shared, headers, tmp_path):
    now = [0]
    server = service(tmp_path, shared=shared, clock=lambda: now[0])
    idle, busy = (tab_of(server, headers=headers) for _ in range(2))
    idle.propose(data("idle"))
    busy.propose(data("busy"))
    now[0] = 29 * DAY
    server.do_round()
    busy.catch_up()
    assert names(idle) == ["idle"]
    now[0] = 31 * DAY
    server.do_round()
    assert (names(idle), names(busy), idle.notice) == ([], ["busy"], GONE)
    assert b"idle" not in on_disk(tmp_path)


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        (Limits(studies_each=1), "for each visitor"),
        (Limits(bytes_each=450_000), "for each visitor"),
        (Limits(studies=2), "is full"),
        (Limits(bytes=750_000), "is full"),
    ],
)
def test_a_store_at_its_limit_says_so_and_pushes_nobody_out(limits, words, tmp_path):
    server = service(tmp_path, shared=True, limits=limits)
    tab_of(server).propose(data("x", 100_000))
    tab = tab_of(server)
    tab.propose(data("a", 100_000))
    first = tab.entry
    tab.propose(data("b", 100_000))
    assert words in server.workspaces.problem_of(tab.entry) and names(tab) == ["a", "b"]
    assert b"<a>" in on_disk(tmp_path) and b"<b>" not in on_disk(tmp_path)
    tab.delete(first)
    server.do_round()
    assert not server.workspaces.problem_of(tab.entry)
    assert b"<x>" in on_disk(tmp_path) and b"<b>" in on_disk(tmp_path)


@pytest.mark.parametrize(("shared", "kept"), [(True, ["b", "d"]), (False, ["a", "b", "c", "d"])])
def test_memory_is_bounded_for_a_room_and_not_for_a_lone_user(shared, kept):
    now = [0]
    limits = Limits(studies_in_memory=3, bytes_in_memory=100)
    server = service(None, shared=shared, limits=limits, clock=lambda: now[0])
    tabs = {name: tab_of(server) for name in "abcd"}
    for name, size in (("a", 1), ("b", 1), ("c", 20), ("d", 20)):
        now[0] += 1
        tabs["b"].catch_up()
        tabs[name].propose(data(name, size))
    assert [name for name, tab in tabs.items() if names(tab)] == kept
    now[0] = 13 * 3600
    server.do_round()
    assert bool(names(tabs["d"])) is not shared


@pytest.mark.parametrize(
    ("changed", "expected"),
    [
        ({}, False),
        ({"server.address": "::1"}, False),
        ({"server.address": "0.0.0.0"}, True),
        ({"server.address": None}, True),
        ({"server.allowedHosts": ["localhost", "relcore.example.com"]}, True),
        ({"server.allowedHosts": []}, True),
        ({"browser.serverAddress": "relcore.example.com"}, True),
    ],
)
def test_the_settings_tell_whether_others_can_reach_the_app(changed, expected):
    usual = {
        "server.address": "127.0.0.1",
        "server.allowedHosts": ["localhost", "127.0.0.1", "[::1]"],
        "browser.serverAddress": "localhost",
    }
    assert others_can_reach((usual | changed).get) is expected


def test_a_browser_on_this_machine_is_not_taken_for_a_proxy():
    assert not any(
        came_through_proxy({"Origin": f"http://{host}:8501"}) for host in ("localhost", "[::1]", "127.0.0.1")
    )


@given(st.lists(st.tuples(st.integers(0, 2), st.booleans()), max_size=12))
def test_no_change_is_lost_in_whatever_order_three_tabs_make_them(steps):
    server = service(None)
    first = settled(tab_of(server), OWN)
    tabs = [first, *(tab_of(server, first.visitor.token) for _ in range(2))]
    for number, (which, refreshes) in enumerate(steps):
        if refreshes:
            tabs[which].catch_up()
        change(tabs[which], currency=f"{tabs[which].workspace.study.settings.currency}<{number}>")
    kept = "".join(first.workspace_of(entry).study.settings.currency for entry in first.entries())
    assert all(f"<{number}>" in kept for number in range(len(steps)))
