import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from fomacg_py.analyzer import build_analyzer
from fomacg_py.paradigms import learn

DATA = Path(__file__).parent / "data"

TABLES = """\
machen\tmache\tV;PRS
machen\tgemacht\tV;PTCP
lachen\tlache\tV;PRS
lachen\tgelacht\tV;PTCP
ringen\tringe\tV;PRS
ringen\tgerungen\tV;PTCP
aufhören\thöre auf\tV;PRS
aufhören\taufgehört\tV;PTCP
sein\tbin\tV;PRS
sein\tgewesen\tV;PTCP
"""


@pytest.fixture(scope="session")
def data():
    return DATA


@pytest.fixture(scope="session")
def small():
    return build_analyzer(DATA / "small.dix")


@pytest.fixture(scope="session")
def small_file(small, tmp_path_factory):
    path = tmp_path_factory.mktemp("analyzer") / "small.fma"
    small.save(path)
    return path


@pytest.fixture(scope="session")
def model(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "verbs.tsv"
    path.write_text(TABLES, encoding="utf-8")
    return learn(path)


@pytest.fixture
def build(tmp_path):
    """Build an analyzer from the text or bytes of one source."""

    def build(source, **options):
        path = tmp_path / "source"
        path.write_bytes(source.encode() if isinstance(source, str) else source)
        return build_analyzer(path, **options)

    return build


@pytest.fixture(scope="session")
def dix():
    """The text of a dictionary. Its pardefs start on line 2, and its entries on the line after them."""

    def dix(entries, pardefs=""):
        return (
            f'<dictionary><sdefs><sdef n="n"/><sdef n="v"/></sdefs>\n<pardefs>{pardefs}</pardefs>\n'
            f'<section id="main" type="standard">{entries}</section></dictionary>'
        )

    return dix


@pytest.fixture(scope="session")
def fomacg():
    def fomacg(*arguments, stdin=b"", **options):
        command = [sys.executable, "-m", "fomacg_py", *map(str, arguments)]
        return subprocess.run(command, input=stdin, capture_output=True, timeout=120, **options)

    return fomacg


@pytest.fixture(scope="session")
def peer():
    """Run another program and return its output, or skip the test."""

    def peer(program, *arguments, stdin=""):
        if shutil.which(program) is None:
            pytest.skip(f"{program} is not installed")
        command = [program, *map(str, arguments)]
        return subprocess.run(command, input=stdin.encode(), capture_output=True, check=True).stdout.decode()

    return peer


@pytest.fixture(scope="session")
def in_order():
    """Sort the readings of each cohort in a stream."""

    def sort(match):
        if match[1] is None:
            return match[0]
        form, *readings = re.findall(r"(?:\\.|[^\\/])+", match[1])
        return "^" + "/".join([form, *sorted(set(readings))]) + "$"

    return lambda stream: re.sub(r"\\.|\^((?:\\.|[^\\$])+)\$", sort, stream)


@pytest.fixture(scope="session")
def lt_proc(peer):
    """Run the version of lt-proc that the analyzer follows, or skip the test."""

    def lt_proc(*arguments, stdin):
        if shutil.which("lt-proc"):
            version = subprocess.run(["lt-proc", "-v"], capture_output=True, text=True).stdout
            if " 3.7." not in version:
                pytest.skip("lt-proc is not of version 3.7")
        return peer("lt-proc", *arguments, stdin=stdin)

    return lt_proc
