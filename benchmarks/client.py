"""A visitor with no browser: Streamlit's own messages over a real websocket, to a server on loopback."""

import asyncio
import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from http.cookies import SimpleCookie
from pathlib import Path
from typing import Any
from urllib.request import ProxyHandler, Request, build_opener

import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

WIDGETS = ("button", "number_input", "selectbox", "slider", "file_uploader")
SECONDS_TO_START = 30
SECONDS_TO_ANSWER = 300
FINISHED = (ForwardMsg.FINISHED_SUCCESSFULLY, ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY)
_HTTP = build_opener(ProxyHandler({}))


@contextmanager
def server(checkout: Path | None = None) -> Iterator[tuple[str, int]]:
    """The host and port of a fresh `relcore app`, and its process id. `checkout` is another copy of the project."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        _, port = probe.getsockname()
    host = f"127.0.0.1:{port}"
    command = [sys.executable, "-m", "relcore", "app", "--port", str(port)]
    environment = os.environ | {"STREAMLIT_SERVER_HEADLESS": "true"}
    if checkout:
        environment["PYTHONPATH"] = str(checkout)
    with tempfile.TemporaryDirectory() as folder:
        environment["RELCORE_DATA_DIR"] = folder
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, env=environment, cwd=checkout) as process:
            try:
                _wait_for(host)
                yield host, process.pid
            finally:
                process.kill()


def summed(pid: int, measure: Callable[[psutil.Process], float]) -> float:
    """Over the server and its workers."""
    parent = psutil.Process(pid)
    total = 0.0
    for process in (parent, *parent.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            total += measure(process)
    return total


def _wait_for(host: str) -> None:
    deadline = time.monotonic() + SECONDS_TO_START
    while time.monotonic() < deadline:
        with suppress(OSError), _HTTP.open(f"http://{host}/_stcore/health"):
            return
        time.sleep(0.1)


class Client:
    """Each action returns the seconds until the page was whole again. `text` is what that page says."""

    def __init__(self, host: str) -> None:
        self.host = host
        self.page = "upload"
        self.query = ""
        self.text = ""
        self.session = ""
        self.widgets: dict[str, Any] = {}
        self.fragments: dict[str, str] = {}  # For each widget's id, the part of the page that a change in it reruns.

    async def connect(self) -> None:
        health = await asyncio.to_thread(_HTTP.open, f"http://{self.host}/_stcore/health")
        self.xsrf = SimpleCookie(health.headers["Set-Cookie"])["_streamlit_xsrf"].value
        self.cookie = {"Cookie": f"_streamlit_xsrf={self.xsrf}"}
        self.socket = await connect(
            f"ws://{self.host}/_stcore/stream",
            additional_headers=self.cookie,
            subprotocols=["streamlit", self.xsrf],
            ping_interval=None,
            max_size=None,
            proxy=None,
        )

    async def go(self, page: str, query: str = "") -> float:
        self.page = page
        self.query = query
        return await self._run(BackMsg())

    async def set(self, label: str, **value: Any) -> float:
        """Sets the first widget whose label begins so. `value` is a field of WidgetState, such as `double_value`."""
        widget = next((each for name, each in self.widgets.items() if name.startswith(label)), None)
        if widget is None:
            raise AssertionError(f"The page {self.page} has no widget “{label}”. It has {list(self.widgets)}.")
        message = BackMsg()
        message.rerun_script.fragment_id = self.fragments[widget.id]
        message.rerun_script.widget_states.widgets.add(id=widget.id, **value)
        return await self._run(message)

    async def upload(self, name: str, data: bytes) -> float:
        start = time.perf_counter()
        urls = await self._ask_where_to_upload(name)
        head = f'--cut\r\nContent-Disposition: form-data; name="file"; filename="{name}"\r\n\r\n'.encode()
        request = Request(
            f"http://{self.host}{urls.upload_url}",
            data=head + data + b"\r\n--cut--\r\n",
            headers=self.cookie | {"X-Xsrftoken": self.xsrf, "Content-Type": "multipart/form-data; boundary=cut"},
            method="PUT",
        )
        await asyncio.to_thread(_HTTP.open, request)
        info = {"name": name, "size": len(data), "file_id": urls.file_id, "file_urls": urls}
        await self.set("Drop in", file_uploader_state_value={"uploaded_file_info": [info]})
        return time.perf_counter() - start

    async def _ask_where_to_upload(self, name: str) -> Any:
        message = BackMsg(file_urls_request={"request_id": "1", "file_names": [name], "session_id": self.session})
        await self.socket.send(message.SerializeToString())
        while True:
            answer = await self._next()
            if answer.HasField("file_urls_response"):
                return answer.file_urls_response.file_urls[0]

    async def _next(self) -> ForwardMsg:
        data = await asyncio.wait_for(self.socket.recv(decode=False), SECONDS_TO_ANSWER)
        return ForwardMsg.FromString(data)

    async def _run(self, message: BackMsg) -> float:
        start = time.perf_counter()
        message.rerun_script.page_name = self.page
        message.rerun_script.query_string = self.query
        await self.socket.send(message.SerializeToString())
        while True:
            answer = await self._next()
            if answer.HasField("script_finished") and answer.script_finished in FINISHED:
                return time.perf_counter() - start
            self._take_in(answer, whole_page=not message.rerun_script.fragment_id)

    def _take_in(self, answer: ForwardMsg, *, whole_page: bool) -> None:
        """Keeps the page's widgets and its text, without Markdown's backslashes."""
        element = answer.delta.new_element
        kind = element.WhichOneof("type")
        if answer.HasField("new_session") and whole_page:  # Every run of a page begins with this.
            self.text = ""
            self.widgets = {}
            self.session = answer.new_session.initialize.session_id
        elif kind in WIDGETS:
            widget = getattr(element, kind)
            is_second_of_its_label = kind == "slider" and widget.options  # A cost has a box, and then such a slider.
            if not is_second_of_its_label:
                self.widgets[widget.label.replace("\\", "")] = widget
            self.fragments[widget.id] = answer.delta.fragment_id
        elif kind in ("markdown", "alert"):
            self.text += getattr(element, kind).body.replace("\\", "") + "\n"
        if kind == "exception" or (kind == "alert" and "fault of its own" in element.alert.body):
            raise AssertionError(f"The page {self.page} failed.")
