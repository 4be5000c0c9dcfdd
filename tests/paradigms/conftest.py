import io
import sys
from pathlib import Path

import pytest

from fomacg_py.cli.main import main
from fomacg_py.paradigms import Layout, learn, load_model, train

DATA = Path(__file__).parent / "data"


@pytest.fixture(scope="session")
def data():
    return DATA


@pytest.fixture(scope="session")
def english():
    """A few English nouns and verbs, without a classifier."""
    return learn(DATA / "english.tsv")


@pytest.fixture(scope="session")
def trained(english):
    pytest.importorskip("sklearn", reason="training needs the extra `guess`")
    return train(english)


@pytest.fixture(scope="session")
def stored():
    """The same words with a classifier, which needs no extra to be applied."""
    return load_model(DATA / "format-1.model")


@pytest.fixture
def write(tmp_path):
    def write(content, name="input"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def learned(write):
    """The model of a file with this text or these bytes."""
    return lambda content, notify=None, **layout: learn(
        write(content), layout=Layout(**layout), notify=notify
    )


@pytest.fixture(scope="session")
def rows():
    """All that a model produces, as `lemma form tags`."""
    return lambda model: {f"{lemma} {form} {';'.join(tags)}" for lemma, form, tags in model.entries()}


@pytest.fixture
def fomacg(capsys, monkeypatch):
    """Run a command, and give its status, its output and its messages."""

    def fomacg(*arguments, stdin=""):
        data = stdin.encode() if isinstance(stdin, str) else stdin
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        return main(list(map(str, arguments))), *capsys.readouterr()

    return fomacg
