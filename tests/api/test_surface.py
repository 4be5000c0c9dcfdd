import doctest
import pickle
import re
import subprocess
import sys
from pathlib import Path

import pytest

import fomacg
import fomacg_py
from fomacg_py.runner.options import DEFAULTS

DOCS = Path(__file__).parents[2] / "docs"


def test_every_name_is_there_under_both_imports():
    for name in fomacg_py.__all__:
        assert getattr(fomacg, name) is getattr(fomacg_py, name)
    assert not hasattr(fomacg, "absent") and not hasattr(fomacg_py, "absent")


def test_every_option_has_a_type():
    assert set(fomacg.Options.__annotations__) == {*DEFAULTS, "name", "warn"}, "see api/options.py"


def test_importing_costs_nothing_more():
    code = (
        "import sys; before = set(sys.modules); import fomacg; print(*sorted(set(sys.modules) - before));"
        "fomacg.load_grammar; print(*sys.modules)"
    )
    first, later = subprocess.check_output([sys.executable, "-c", code], text=True).splitlines()
    assert first == "fomacg fomacg_py"
    assert {"dataclasses", "fomacg_py.api.applying", "fomacg_py.analyzer", "pyfoma"}.isdisjoint(later.split())


def test_every_name_option_and_method_is_documented():
    documented = set(re.findall(r"`(?:grammar\.)?(\w+)", (DOCS / "api.md").read_text(encoding="utf-8")))
    methods = [name for name in vars(fomacg_py.Grammar) if not name.startswith("_")]
    assert {*fomacg_py.__all__, *DEFAULTS, *methods} - documented == set()


@pytest.mark.parametrize("page", ["api.md", "streams.md"])
def test_the_examples_in_the_docs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = (DOCS / page).read_text(encoding="utf-8").replace("```", "")
    examples = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    result = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)
    assert result.attempted and not result.failed


def test_a_type_checker_finds_a_wrong_option(tmp_path):
    mypy = pytest.importorskip("mypy.api", reason="mypy is not installed")
    calls = [
        "apply('', trace=True)",
        "apply('', tracee=True)",
        "windows('', jobs='2')",
        "session(tracee=True)",
    ]
    program = "\n".join(["import fomacg; g = fomacg.compile_grammar('')", *(f"g.{call}" for call in calls)])
    (tmp_path / "mypy.ini").write_text(f"[mypy]\nmypy_path = {DOCS.parent}\nfollow_imports = silent\n")
    said = mypy.run(
        ["--config-file", str(tmp_path / "mypy.ini"), "--cache-dir", str(tmp_path), "-c", program]
    )[0]
    assert re.findall(r"<string>:(\d+): error", said) == ["3", "4", "5"]


def test_what_can_be_pickled():
    grammar = fomacg.compile_grammar("REMOVE (v) ;")
    score = fomacg.score_grammar(grammar, "^a/a<n>/a<v>$", "^a/a<v>$")
    assert pickle.loads(pickle.dumps(score)) == score
    for unfit in (grammar.session(), grammar.windows("")):
        with pytest.raises(TypeError):
            pickle.dumps(unfit)
