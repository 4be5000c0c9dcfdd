"""A glance at an edit finds its syntax errors, and none that the whole grammar lacks."""

import random

import pytest

pytest.importorskip("pygls")

from fomacg_py.grammar.draft import Draft
from fomacg_py.tools.lsp.glances import glance

SOURCE = """DELIMITERS = "<.>" ;
LIST N = n np ; LIST V = v "#" ;
SET NV = N  # or;
  OR V ;
LIST N += num ;
TEMPLATE near = (1 N) OR (-1 N) ;
SECTION
"<a;>" REMOVE:named V
  IF (*1 NV BARRIER (cm) LINK T:near) ;
ANCHOR here ;
WITH N (1 V) {
  MAP (@y) _C1_ ;
  REMOVE (a b) ;
} ;
JUMP (here) V ;
REMOVE $$N (1 $$N) ;
"""


def test_an_error_in_a_set():
    edited = SOURCE.replace("OR V", "OR V V")
    [note] = glance("g", SOURCE, edited)
    assert (note.start, note.end) == (edited.index("V V") + 2, edited.index("V V") + 3)
    assert note.message.startswith("expected an operator or ;")


def test_random_edits():
    found = 0
    for seed in range(500):
        rng = random.Random(seed)
        at = rng.randrange(len(SOURCE))
        edited = SOURCE[:at] + rng.choice([*';()" x', "", " OR "]) + SOURCE[at + rng.randrange(3) :]
        lines = {edited.count("\n", 0, note.start) + 1 for note in glance("g", SOURCE, edited)}
        assert lines <= {fault.line for fault in Draft("g").update(edited).outline.faults}, seed
        found += bool(lines)
    assert found > 100


def test_a_large_grammar_follows_edits_to_its_sets(editor):
    editor.open("g.cg3", "SET N = (n) ;\n" + "".join(f"REMOVE (t{n}) (1 N) ;\n" for n in range(2100)))
    editor.type("g.cg3", 0, 12, 12, "V ")
    editor.until(lambda: editor.diagnostics.get(editor.uri("g.cg3")))
    assert editor.notes("g.cg3") == [(0, 12, None)]
    editor.type("g.cg3", 0, 0, 14, "\nSET N = (n) ")
    [place] = editor.ask("definition", "g.cg3", 2, 15)
    assert place["range"]["start"] == {"line": 1, "character": 4}
    editor.until(lambda: editor.diagnostics.get(editor.uri("g.cg3")) == [])
