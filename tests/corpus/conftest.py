import subprocess
import sys
import time
from pathlib import Path

import pytest

from fomacg_py.cli.main import main

SENTENCE = "^a/a<det>$ ^run/run<v>/run<n>$^./.<sent>$\n"


class Corpus:
    """A grammar and a folder `in`, in the working folder."""

    sentence = SENTENCE
    tagged = SENTENCE.replace("/run<v>", "")

    def __init__(self, capfd):
        self._capfd = capfd
        self.write("g.rlx", 'DELIMITERS = "<.>" ;\nSELECT (n) IF (-1 (det)) ;\n')

    def write(self, name, data=SENTENCE):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(data.encode() if isinstance(data, str) else data)

    def run(self, *arguments, base=("-g", "g.rlx", "-j", "1")):
        self.status = main(["corpus", "-o", "out", *base, *(arguments or ["in"])])
        self.errors = self._capfd.readouterr().err
        return self.errors.splitlines()[-1].removeprefix("out: ")

    def start(self, *arguments):
        command = [sys.executable, "-m", "fomacg_py", "corpus", "-g", "g.rlx", "-o", "out", "in", *arguments]
        return subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True)

    def write_large(self, files):
        """Gives the outputs that are due."""
        for number in range(files):
            self.write(f"in/{number}", f"[{number}]" + SENTENCE * 50_000)
        return {f"{n}.tagged": (f"[{n}]" + self.tagged * 50_000).encode() for n in range(files)}

    def outputs(self, folder="out"):
        paths = (path for path in Path(folder).rglob("*") if path.is_file() and ".fomacg" not in path.parts)
        return {str(path.relative_to(folder)): path.read_bytes() for path in paths}

    def partials(self):
        return list(Path("out/.fomacg").glob("*.part"))

    def wait(self, condition):
        deadline = time.monotonic() + 90
        while not (found := condition()):
            assert time.monotonic() < deadline
            time.sleep(0.002)
        return found

    def writer_among(self, processes):
        """The process that is in the middle of an output, stopped there; or None."""
        for process in processes:
            if any(file.path.endswith(".part") for file in process.open_files()):
                process.suspend()
                if any(file.path.endswith(".part") for file in process.open_files()):
                    return process
                process.resume()
        return None


@pytest.fixture
def corpus(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FOMACG_CACHE", str(tmp_path / "cache"))
    return Corpus(capfd)
