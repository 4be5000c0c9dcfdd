import json
import os
import select
import shutil
import subprocess
import sys
from typing import NamedTuple

import pytest

from fomacg_py.cli.main import main

GRAMMAR = """\
DELIMITERS = "<.>" ;
LIST Det = det ;
LIST Noun = n ;
LIST Verb = v ;
SECTION
REMOVE:after_det Verb IF (-1 Det) ;
SELECT:clause Verb IF (*-1C Noun BARRIER Det) ;
SECTION
REMOVE:unused (adv) ;
"""
INPUT = (
    "^the/the<det>$ ^duck/duck<n>/duck<v>$ ^swims/swim<n>/swim<v>$^./.<sent>$\n"
    "^see/see<v>$ ^her/her<det>/she<prn>$ ^duck/duck<n>/duck<v>$^./.<sent>$\n"
    "^the/the<det>$ ^old/old<adj>$ ^man/man<n>/man<v>$^./.<sent>$\n"
)
GOLD = (
    "^the/the<det>$ ^duck/duck<n>$ ^swims/swim<v>$^./.<sent>$\n"
    "^see/see<v>$ ^her/she<prn>$ ^duck/duck<v>$^./.<sent>$\n"
    "^the/the<det>$ ^old/old<n>$ ^man/man<v>$^./.<sent>$\n"
)


class Done(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """A working folder with g.rlx, in.txt and gold.txt, and a cache of its own."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FOMACG_CACHE", str(tmp_path / "cache"))
    for name, text in (("g.rlx", GRAMMAR), ("in.txt", INPUT), ("gold.txt", GOLD)):
        (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path


@pytest.fixture
def write(folder):
    def write(name, text):
        (folder / name).write_bytes(text.encode() if isinstance(text, str) else text)
        return name

    return write


@pytest.fixture
def fomacg(capsys):
    def fomacg(*arguments):
        status = main(list(map(str, arguments)))
        return Done(status, *capsys.readouterr())

    return fomacg


@pytest.fixture
def as_visl(folder, write):
    """Write one of the simple Apertium streams of these tests as a VISL stream."""

    def as_visl(name):
        lines = []
        for cohort in (folder / name).read_text(encoding="utf-8").split("^")[1:]:
            form, *readings = cohort.partition("$")[0].split("/")
            lines.append(f'"<{form}>"')
            for baseform, *tags in (reading.replace(">", "").split("<") for reading in readings):
                lines.append(f'\t"{baseform}" {" ".join(tags)}')
        return write(name + ".visl", "\n".join(lines) + "\n")

    return as_visl


@pytest.fixture
def cg3():
    if not all(map(shutil.which, ("cg-comp", "cg-proc", "vislcg3"))):
        pytest.skip("CG-3 is not installed")


class Browser:
    """Headless Chromium, driven through its DevTools pipe. It opens local files, and resolves no host."""

    def __init__(self, program, profile):
        theirs_in, self._out = os.pipe()
        self._in, theirs_out = os.pipe()
        # Chromium wants the pipes as descriptors 3 and 4.
        launch = (
            "import os, sys; a, b = (os.dup2(int(n), 200 + i) for i, n in enumerate(sys.argv[1:3]));"
            "os.dup2(a, 3); os.dup2(b, 4); os.execv(sys.argv[3], sys.argv[3:])"
        )
        flags = [
            "--headless",
            "--no-sandbox",  # CI runs as root
            "--disable-gpu",
            "--disable-dev-shm-usage",
            "--disable-background-networking",
            "--disable-component-update",
            "--host-resolver-rules=MAP * ~NOTFOUND",
            "--no-proxy-server",
            "--remote-debugging-pipe",
            f"--user-data-dir={profile}",
        ]
        self._process = subprocess.Popen(
            [sys.executable, "-c", launch, str(theirs_in), str(theirs_out), program, *flags, "about:blank"],
            pass_fds=(theirs_in, theirs_out),
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        os.close(theirs_in)
        os.close(theirs_out)
        self._buffer, self._calls, self._session, self.events = b"", 0, {}, []
        target = self.call("Target.createTarget", url="about:blank")
        self._session = self.call("Target.attachToTarget", **target, flatten=True)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(f"{domain}.enable")

    def _receive(self):
        while b"\0" not in self._buffer:
            assert select.select([self._in], [], [], 90)[0], "Chromium does not answer"
            chunk = os.read(self._in, 1 << 20)
            assert chunk, "Chromium has ended"
            self._buffer += chunk
        message, _, self._buffer = self._buffer.partition(b"\0")
        self.events.append(json.loads(message))
        return self.events[-1]

    def call(self, method, **params):
        self._calls += 1
        request = {"id": self._calls, "method": method, "params": params, **self._session}
        os.write(self._out, json.dumps(request).encode() + b"\0")
        while (answer := self._receive()).get("id") != self._calls:
            pass
        assert "error" not in answer, answer
        return answer["result"]

    def heard(self, *methods):
        return [event["params"] for event in self.events if event.get("method") in methods]

    def open(self, path):
        self.events.clear()
        self.call("Page.navigate", url=path.as_uri())
        while not self.heard("Page.loadEventFired"):
            self._receive()

    def evaluate(self, expression):
        result = self.call("Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True)
        assert "exceptionDetails" not in result, result
        return result["result"].get("value")

    def texts(self, selector):
        return self.evaluate(
            f"[...document.querySelectorAll({json.dumps(selector)})].map(e => e.textContent)"
        )

    def click(self, selector):
        self.evaluate(f"document.querySelector({json.dumps(selector)}).click()")

    def close(self):
        os.close(self._out)  # at which Chromium ends
        try:
            self._process.wait(20)
        finally:
            self._process.kill()
            os.close(self._in)


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        pytest.skip("Chromium is not installed")
    browser = Browser(program, tmp_path_factory.mktemp("chromium"))
    yield browser
    browser.close()


@pytest.fixture
def page(fomacg, browser, folder):
    def page(*arguments):
        assert fomacg("report", *arguments, "-o", "report.html").status == 0
        browser.open(folder / "report.html")
        return browser

    yield page
    assert browser.heard("Runtime.exceptionThrown", "Log.entryAdded", "Page.javascriptDialogOpening") == []
    requests = [each["request"]["url"] for each in browser.heard("Network.requestWillBeSent")]
    assert requests == [(folder / "report.html").as_uri()]
