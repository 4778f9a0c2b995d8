"""The HTML report in headless Chromium, driven over its debugging pipe."""

import base64
import json
import os
import shutil
import signal
import subprocess
import threading

import pytest

import capverify
from tests.reports.certificates import ODD_NAMES, optimal, pdf_text

FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --remote-debugging-pipe --window-size=1000,3000"
)
CENTRE = """(() => {
  const texts = [...document.querySelectorAll('figure svg')[%d].querySelectorAll('text')];
  const box = texts.find(text => text.textContent === %s).getBoundingClientRect();
  return [box.x + box.width / 2, box.y + box.height / 2];
})()"""


class Browser:
    def __init__(self, process):
        self.process, self.session, self.events, self.count = process, {}, [], 0

    def receive(self):
        data = bytearray()
        while (byte := self.process.stdout.read(1)) != b"\0":
            assert byte, "the browser has gone"
            data += byte
        self.events.append(json.loads(data))
        return self.events[-1]

    def call(self, method, **parameters):
        self.count += 1
        message = {"id": self.count, "method": method, "params": parameters, **self.session}
        self.process.stdin.write(json.dumps(message).encode() + b"\0")
        self.process.stdin.flush()
        while (answer := self.receive()).get("id") != self.count:
            pass
        return answer["result"]

    def open(self, path):
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", **target, flatten=True)
        for domain in ("Page", "Network", "Log"):
            self.call(f"{domain}.enable")
        self.call("Page.navigate", url=path.as_uri())
        while not self.value("location.protocol === 'file:' && document.readyState === 'complete'"):
            pass

    def seen(self, method):
        return [event["params"] for event in self.events if event.get("method") == method]

    def value(self, script):
        answer = self.call("Runtime.evaluate", expression=script, returnByValue=True)
        return answer["result"].get("value")

    def centre(self, picture, text):
        return self.value(CENTRE % (picture, json.dumps(text)))

    def hover(self, x, y):
        self.call("Input.dispatchMouseEvent", type="mouseMoved", x=x, y=y)
        return self.value("document.querySelector('svg :hover > title')?.textContent")


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    names = ("chromium", "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None or os.name != "posix":
        pytest.skip("there is no Chromium on PATH")
    folder = tmp_path_factory.mktemp("browser")
    positions = {name: (i % 4, i // 4) for i, name in enumerate(ODD_NAMES)}
    certificate = optimal(ODD_NAMES, 5, positions=positions, geometry="hexagonal")
    capverify.report(certificate, folder / "r.html")
    flags = [*FLAGS.split(), f"--user-data-dir={folder / 'profile'}"]
    flags += ["--no-sandbox"] * (os.geteuid() == 0)
    # Chromium reads commands from descriptor 3 and answers on 4.
    command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", program, *flags]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, start_new_session=True, **pipes) as process:
        watchdog = threading.Timer(300, os.killpg, (process.pid, signal.SIGKILL))
        watchdog.start()
        try:
            opened = Browser(process)
            opened.open(folder / "r.html")
            yield opened
        finally:
            watchdog.cancel()
            os.killpg(process.pid, signal.SIGKILL)


def test_the_page_loads_nothing_and_names_stay_text(browser):
    urls = [sent["request"]["url"] for sent in browser.seen("Network.requestWillBeSent")]
    assert [url[-6:] for url in urls if not url.startswith("data:")] == ["r.html"]
    assert browser.seen("Log.entryAdded") == []
    cells = browser.value("[...document.querySelectorAll('td:first-child')].map(c => c.innerText)")
    assert set(ODD_NAMES) <= set(cells)
    assert browser.value("document.documentElement.scrollWidth <= innerWidth")


def test_hovering_where_a_row_meets_a_tick_names_that_cell_and_channel(browser):
    for cell, channel in (("<b>", 0), ("#x", 20), ("Zürich", 40)):
        (x, _), (_, y) = browser.centre(0, str(channel)), browser.centre(0, cell)
        assert browser.hover(x, y) == f"Cell {cell}, channel {channel}"
    assert browser.hover(x, browser.centre(0, "<b>")[1]) is None
    assert browser.hover(*browser.centre(1, "a|b")) == "Cell a|b: demand 5, bottleneck"


def test_it_prints_on_a_few_pages(browser, tmp_path):
    (tmp_path / "r.pdf").write_bytes(base64.b64decode(browser.call("Page.printToPDF")["data"]))
    pages = pdf_text(tmp_path / "r.pdf").split("\f")[:-1]
    assert 2 <= len(pages) <= 5
    assert "Valid and optimal: the plan has span 158" in pages[0]
    assert "capverify check" in pages[-1]
