import json
import shutil
from xml.etree import ElementTree

import pytest

from fomacg_py.cli.main import main


@pytest.fixture
def draw(tmp_path, monkeypatch):
    monkeypatch.setenv("FOMACG_CACHE", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)

    def run(rule, *flags):
        (tmp_path / "g.rlx").write_text(f"LIST Noun = n ; LIST Det = det ;\n{rule}")
        return main(["draw", "g.rlx", "--rule", "2", *flags])

    return run


def test_arcs_carry_set_names(draw, capsys):
    assert draw("SELECT Noun IF (-1C Det) ;", "--json") == 0
    test, action = json.loads(capsys.readouterr().out)["machines"]
    assert {(arc["label"], arc["target"]) for arc in test["arcs"]} == {
        ("-1: only Det", "holds"),
        ("-1: not only Det", "fails"),
        ("-1: edge", "fails"),
    }
    assert {arc["label"] for arc in action["arcs"]} == {"Noun : keep", "not Noun : delete"}


def test_sets_have_the_names_that_the_rule_gives_them(draw, capsys):
    rule = "SELECT Noun IF (-1 Det OR Pos) (1 Article) (2 Det) ;"
    assert draw(f"LIST Pos = pos ; LIST Article = det ; SET Other = Pos OR Det ; {rule}", "--json") == 0
    drawing = json.loads(capsys.readouterr().out)
    held = [arc["label"] for each in drawing["machines"] for arc in each["arcs"] if arc["target"] == "holds"]
    assert held == ["-1: Det OR Pos", "+1: Article", "+2: Det"]
    assert drawing["rule"] == rule


def test_a_template_that_calls_itself_is_drawn_once(draw, capsys):
    assert draw("TEMPLATE t = (1 Noun) OR (1 Det LINK T:t) ; IFF Noun IF (T:t) ;", "--json") == 0
    titles = [machine["title"] for machine in json.loads(capsys.readouterr().out)["machines"]]
    assert sum("(1 Det LINK" in title and " OR " not in title for title in titles) == 1
    assert titles[-1].endswith("where the tests fail")


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_a_users_text_stays_text(draw):
    assert draw(r'REMOVE Noun IF (1 ("<script>&amp;\"\\N")) ;', "-o", "r.svg") == 0
    assert r'+1: ("<script>&amp;\"\\N")' in ElementTree.parse("r.svg").getroot().itertext()


def test_without_graphviz_there_is_dot(draw, monkeypatch, capsys):
    monkeypatch.setenv("PATH", "")
    assert draw("REMOVE Noun ;", "-o", "r.svg") == 1
    assert "needs Graphviz" in capsys.readouterr().err
    assert draw("REMOVE Noun ;") == 0
    assert capsys.readouterr().out.startswith("digraph rule {")


def test_the_grammar_is_not_replaced(draw, tmp_path):
    assert draw("REMOVE Noun ;", "-o", "g.rlx") == 1
    assert (tmp_path / "g.rlx").read_text().endswith("REMOVE Noun ;")


def test_a_suffix_that_would_mislead_is_refused(draw, tmp_path):
    assert draw("REMOVE Noun ;", "-o", "r.jpg") == 1
    assert not (tmp_path / "r.jpg").exists()
    assert draw("REMOVE Noun ;", "-o", "r.gv") == draw("REMOVE Noun ;", "-o", "r.x", "--format", "dot") == 0
