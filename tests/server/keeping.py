"""Servers and tabs for the tests of keeping work, with no Streamlit."""

from relcore.ingest.files.sources import File
from relcore.server.service import Service
from relcore.server.tab import Tab
from relcore.study.study import Study


def service(folder, *, shared=False, said=None, **options):
    return Service(
        folder, is_shared=shared, address="http://here", say=(said if said is not None else []).append, **options
    )


def tab_of(server, token=None, **request):
    tab = Tab(server.workspaces, server.admit(token, **request))
    tab.open_last_used()
    return tab


def data(name, size=10):
    """A study of a file that need not be read, and that holds its own name over and over."""
    return Study((File(name, (f"<{name}>" * size).encode()),))


def settled(tab, study):
    tab.propose(study)
    tab.settle(study)
    return tab


def change(tab, **settings):
    tab.put(study=tab.workspace.study.set(**settings))


def names(tab):
    return sorted(entry.name for entry in tab.entries())


def on_disk(folder):
    return b"".join(path.read_bytes() for path in sorted(folder.iterdir()))
