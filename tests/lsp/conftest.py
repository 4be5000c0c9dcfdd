"""A small client that talks to a real server process, as an editor does."""

import json
import os
import queue
import subprocess
import sys
import threading

import pytest

PATIENCE = 60  # seconds


class Editor:
    command = [
        sys.executable,
        "-c",
        "import sys; from fomacg_py.cli.main import main; sys.exit(main())",
        "lsp",
    ]

    def __init__(self, folder, *flags, **initialize):
        self.folder = folder
        self.diagnostics = {}
        self.messages = []
        self._sent = 0
        self._incoming = queue.Queue()
        self.process = subprocess.Popen(
            [*self.command, *flags], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        threading.Thread(target=self._read, daemon=True).start()
        self.request(
            "initialize", {"processId": os.getpid(), "rootUri": None, "capabilities": {}, **initialize}
        )
        self.notify("initialized", {})

    def _read(self):
        length = 0
        for line in self.process.stdout:
            if line.startswith(b"Content-Length"):
                length = int(line.split()[1])
            elif not line.strip():
                self._incoming.put(json.loads(self.process.stdout.read(length)))

    def _receive(self):
        message = self._incoming.get(timeout=PATIENCE)
        if message.get("method") == "textDocument/publishDiagnostics":
            self.diagnostics[message["params"]["uri"]] = message["params"]["diagnostics"]
        elif message.get("method") == "window/showMessage":
            self.messages.append(message["params"]["message"])
        return message

    def notify(self, method, params, **more):
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def request(self, method, params):
        """The result, or the text of the error."""
        self._sent += 1
        self.notify(method, params, id=self._sent)
        while (answer := self._receive()).get("id") != self._sent or "method" in answer:
            pass
        return answer["error"]["message"] if "error" in answer else answer["result"]

    def until(self, condition):
        while not condition():
            self._receive()

    def uri(self, name):
        return (self.folder / name).as_uri()

    def open(self, name, text=None):
        """Open a file, which is first written if there is a text."""
        if text is not None:
            (self.folder / name).write_text(text, "utf-8")
        text = (self.folder / name).read_bytes().decode()
        document = {"uri": self.uri(name), "languageId": "cg3", "version": 0, "text": text}
        self.notify("textDocument/didOpen", {"textDocument": document})

    def type(self, name, line, start, end, text):
        place = {"start": {"line": line, "character": start}, "end": {"line": line, "character": end}}
        document = {"uri": self.uri(name), "version": 1}
        changes = [{"range": place, "text": text}]
        self.diagnostics.pop(self.uri(name), None)
        self.notify("textDocument/didChange", {"textDocument": document, "contentChanges": changes})

    def ask(self, method, name, line=0, character=0, **more):
        position = {"line": line, "character": character}
        params = {"textDocument": {"uri": self.uri(name)}, "position": position, **more}
        return self.request(
            f"textDocument/{method}", {"range": {"start": position, "end": position}, **params}
        )

    def notes(self, name, code=None):
        """The line, column and code of each diagnostic, once there is one with `code` if that is given."""
        uri = self.uri(name)
        self.until(lambda: uri in self.diagnostics)
        self.until(lambda: code is None or code in [each.get("code") for each in self.diagnostics[uri]])
        return [(*each["range"]["start"].values(), each.get("code")) for each in self.diagnostics[uri]]

    def quit(self):
        self.request("shutdown", None)
        self.notify("exit", None)
        self.process.stdin.close()
        assert self.process.wait(PATIENCE) == 0
        self.process.stdout.close()


@pytest.fixture
def server_command():
    pytest.importorskip("pygls")
    return Editor.command


@pytest.fixture
def start(tmp_path, server_command):
    started = []

    def start(*flags, **initialize):
        started.append(Editor(tmp_path, *flags, **initialize))
        return started[-1]

    yield start
    for editor in started:
        editor.quit()


@pytest.fixture(scope="module")
def shared_editor():
    pytest.importorskip("pygls")
    editor = Editor(None)
    yield editor
    editor.quit()


@pytest.fixture
def editor(shared_editor, tmp_path):
    """One server for all of a module's tests, each with a folder of its own."""
    shared_editor.folder = tmp_path
    yield shared_editor
    for uri in list(shared_editor.diagnostics):
        shared_editor.notify("textDocument/didClose", {"textDocument": {"uri": uri}})
    assert shared_editor.messages == []
