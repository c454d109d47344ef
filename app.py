"""Relcore's web app. Start it with `relcore app` or `streamlit run app.py`."""

from pages._ui.navigation import route
from relcore.server.run_queue import queued

with queued():
    route().run()
