"""A visitor with no browser: Streamlit's own messages over a real websocket, to a server on loopback."""

import asyncio
import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http.cookies import SimpleCookie
from typing import Any
from urllib.request import ProxyHandler, Request, build_opener

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

WIDGETS = ("button", "number_input", "selectbox", "slider", "file_uploader")
_HTTP = build_opener(ProxyHandler({}))


@contextmanager
def server() -> Iterator[tuple[str, int]]:
    """The host and port of a fresh `relcore app`, and its process id."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [sys.executable, "-m", "relcore", "app", "--port", str(port)]
    quiet: dict[str, Any] = {"stdout": subprocess.DEVNULL, "env": os.environ | {"STREAMLIT_SERVER_HEADLESS": "true"}}
    with subprocess.Popen(command, **quiet) as process:
        try:
            for _ in range(300):
                with suppress(OSError), _HTTP.open(f"http://127.0.0.1:{port}/_stcore/health"):
                    break
                time.sleep(0.1)
            yield f"127.0.0.1:{port}", process.pid
        finally:
            process.kill()


class Client:
    """Each action returns the seconds until the page was whole again. `text` is what that page says."""

    def __init__(self, host: str) -> None:
        self.host, self.page, self.query, self.text, self.session = host, "upload", "", "", ""
        self.widgets: dict[str, Any] = {}

    async def connect(self) -> None:
        health = await asyncio.to_thread(_HTTP.open, f"http://{self.host}/_stcore/health")
        self.xsrf = SimpleCookie(health.headers["Set-Cookie"])["_streamlit_xsrf"].value
        self.cookie = {"Cookie": f"_streamlit_xsrf={self.xsrf}"}
        options: dict[str, Any] = {"subprotocols": ["streamlit", self.xsrf], "max_size": None, "proxy": None}
        self.socket = await connect(
            f"ws://{self.host}/_stcore/stream", additional_headers=self.cookie, ping_interval=None, **options
        )

    async def go(self, page: str, query: str = "") -> float:
        self.page, self.query = page, query
        return await self._run(BackMsg())

    async def set(self, label: str, **value: Any) -> float:
        """`value` is a field of WidgetState, such as `double_value` or `trigger_value`."""
        message, widget = BackMsg(), next(each for name, each in self.widgets.items() if name.startswith(label))
        message.rerun_script.widget_states.widgets.add(id=widget.id, **value)
        return await self._run(message)

    async def upload(self, name: str, data: bytes) -> float:
        start, ask = time.perf_counter(), BackMsg()
        ask.file_urls_request.MergeFrom(
            type(ask.file_urls_request)(request_id="1", file_names=[name], session_id=self.session)
        )
        await self.socket.send(ask.SerializeToString())
        while not (answer := await self._next()).HasField("file_urls_response"):
            pass
        urls = answer.file_urls_response.file_urls[0]
        head = f'--cut\r\nContent-Disposition: form-data; name="file"; filename="{name}"\r\n\r\n'.encode()
        headers = self.cookie | {"X-Xsrftoken": self.xsrf, "Content-Type": "multipart/form-data; boundary=cut"}
        request = Request(
            f"http://{self.host}{urls.upload_url}", head + data + b"\r\n--cut--\r\n", headers, method="PUT"
        )
        await asyncio.to_thread(_HTTP.open, request)
        info = {"name": name, "size": len(data), "file_id": urls.file_id, "file_urls": urls}
        await self.set("Drop in", file_uploader_state_value={"uploaded_file_info": [info]})
        return time.perf_counter() - start

    async def _next(self) -> ForwardMsg:
        return ForwardMsg.FromString(await asyncio.wait_for(self.socket.recv(decode=False), 120))

    async def _run(self, message: BackMsg) -> float:
        start = time.perf_counter()
        message.rerun_script.page_name, message.rerun_script.query_string = self.page, self.query
        await self.socket.send(message.SerializeToString())
        while not ((answer := await self._next()).HasField("script_finished") and answer.script_finished == 0):
            element = answer.delta.new_element
            kind = element.WhichOneof("type")
            if answer.HasField("new_session"):
                self.text, self.widgets = "", {}
                self.session = answer.new_session.initialize.session_id
            elif kind in WIDGETS:
                self.widgets[getattr(element, kind).label.replace("\\", "")] = getattr(element, kind)
            elif kind in ("markdown", "alert"):
                self.text += getattr(element, kind).body.replace("\\", "") + "\n"
            if kind == "exception" or (kind == "alert" and "fault of its own" in element.alert.body):
                raise AssertionError(f"The page {self.page} failed.")
        return time.perf_counter() - start
