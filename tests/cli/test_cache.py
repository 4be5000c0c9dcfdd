from pathlib import Path

import pytest

from fomacg_py import compiler, load_grammar

WORD = "^w/w<a>/w<b>/w<ij>$"


@pytest.fixture
def compilations(monkeypatch):
    made, compile_model = [], compiler.compile_model
    monkeypatch.setattr(compiler, "compile_model", lambda model: made.append(model) or compile_model(model))
    return made


def applied(path="g.rlx", **options):
    return load_grammar(path, **options).apply(WORD)


def test_the_same_content_is_compiled_once(compilations):
    Path("copy.rlx").write_bytes(Path("g.rlx").read_bytes())
    assert applied() == applied() == applied("copy.rlx") == "^w/w<a>/w<b>$"
    assert len(compilations) == 1
    applied(cache=False)
    assert len(compilations) == 2


def test_an_edit_to_an_included_file_is_seen():
    Path("g.rlx").write_text("INCLUDE sets.rlx ;\nREMOVE X ;\n")
    for gone, left in ("ab", "ba", "ab"):
        Path("sets.rlx").write_text(f"LIST X = {gone} ;\n")
        assert applied() == applied() == f"^w/w<{left}>/w<ij>$"


def test_equal_grammars_in_two_folders_include_their_own_files():
    for tag in "ab":
        Path(tag).mkdir()
        Path(tag, "g.rlx").write_text("INCLUDE sets.rlx ;\nSELECT X ;\n")
        Path(tag, "sets.rlx").write_text(f"LIST X = {tag} ;\n")
    assert [applied(f"{tag}/g.rlx") for tag in "abab"] == ["^w/w<a>$", "^w/w<b>$"] * 2


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-40], lambda data: b"\xff" * 8 + data[8:], bytes.swapcase]
)
def test_a_damaged_entry_is_made_anew(compilations, damage):
    expected = applied()
    (entry,) = Path("cache").iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert applied() == applied() == expected
    assert len(compilations) == 2


def test_a_cache_that_cannot_be_written_costs_only_time(monkeypatch):
    monkeypatch.setenv("FOMACG_CACHE", "g.rlx/below-a-file")
    assert applied() == "^w/w<a>/w<b>$"


def test_processes_can_fill_the_cache_at_once(start):
    for process in [start("g.rlx") for _ in range(3)]:
        assert process.communicate(WORD.encode(), 60) == (b"^w/w<a>/w<b>$", b"")
    assert len(list(Path("cache").iterdir())) == 1
