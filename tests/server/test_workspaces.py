from relcore.ingest.files.sources import File
from relcore.server.workspaces import Workspace, Workspaces
from relcore.study.study import Study


def test_only_tokens_that_the_server_issued_are_accepted():
    workspaces = Workspaces()
    token = workspaces.admit(None)
    assert workspaces.admit(token) == token
    for other in ("", "é", "a" * 64, token[:-1], token[:32] + "0" * 32, Workspaces().admit(None)):
        assert workspaces.admit(other) not in (other, token)


def test_what_is_held_is_bounded_in_number_bytes_and_time():
    now = [0]
    workspaces = Workspaces(most=3, most_bytes=100, idle=10, clock=lambda: now[0])
    for token, size in (("a", 1), ("b", 1), ("c", 60), ("d", 1)):
        workspaces.put(token, Workspace(Study((File("x", bytes(size)),))))
    assert workspaces.get("a") is None and workspaces.get("b")
    workspaces.put("d", Workspace(Study((File("x", bytes(60)),))))
    assert workspaces.get("c") is None and workspaces.get("b")
    now[0] = 11
    assert workspaces.get("b") is None
