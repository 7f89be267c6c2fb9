"""Headless Chromium, through ChromeDriver's own HTTP interface, kept to loopback."""

import base64
import contextlib
import json
import os
import shutil
import socket
import subprocess

import pytest

from .network import Client, eventually, free_port

_FLAGS = [
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--no-proxy-server"),
    *("--disable-dev-shm-usage", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
]


class Browser:
    def __init__(self, port):
        self._client, self._path = Client(port), ""

    def call(self, path, method="POST", **body):
        response = self._client.request(method, f"/session{self._path}{path}", body, None)
        assert response.status == 200, response.body[:600]
        return json.loads(response.body)["value"]

    def run(self, expression):
        return self.call("/execute/sync", script=f"return {expression}", args=[])

    def until(self, expression):
        return eventually(lambda: self.run(expression))

    def click(self, selector):
        self.run(f"document.querySelector({selector!r}).scrollIntoView({{block: 'center'}})")
        self._act(selector, "click")

    def type(self, selector, text):
        self._act(selector, "value", text=text)

    def resize(self, width, height):
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": width < 600}
        self.call("/goog/cdp/execute", cmd="Emulation.setDeviceMetricsOverride", params=metrics)

    def photograph(self, path):
        shot = self.call("/goog/cdp/execute", cmd="Page.captureScreenshot", params={})
        path.write_bytes(base64.b64decode(shot["data"]))

    def _act(self, selector, action, **body):
        (element,) = self.call("/element", using="css selector", value=selector).values()
        self.call(f"/element/{element}/{action}", **body)


@contextlib.contextmanager
def chromium(folder):
    binary, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (binary and driver):
        pytest.skip("install chromium and chromium-driver")
    flags = [*_FLAGS, f"--user-data-dir={folder}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")  # it will not start as root otherwise
    port = free_port(socket.SOCK_STREAM)
    with subprocess.Popen([driver, f"--port={port}"], stdout=subprocess.PIPE) as process:
        try:
            assert any(b"successfully" in line for line in process.stdout)
            browser = Browser(port)
            options = {"goog:chromeOptions": {"binary": binary, "args": flags}}
            options["goog:loggingPrefs"] = {"browser": "SEVERE"}
            session = browser.call("", capabilities={"alwaysMatch": options})
            browser._path = "/" + session["sessionId"]
            try:
                yield browser
            finally:
                browser.call("", "DELETE")
        finally:
            process.terminate()
