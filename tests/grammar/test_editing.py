"""A draft that follows edits finds what a fresh reading of the last text finds."""

import gc
import random

import pytest

from fomacg_py.grammar import collector_paused
from fomacg_py.grammar.draft import Draft

SOURCE = """DELIMITERS = "<.>" ;
LIST N = n np ; LIST V = v ;
SET NV = N OR V ;
TEMPLATE near = (1 N) OR (-1 N) ;
SECTION first : UNSAFE ;
SELECT N IF (-1 (det)) ;  # a comment; with a semicolon
"<a;>" REMOVE:named V
  IF (*1 NV BARRIER (cm) LINK T:near) ;
REMOVE $$N (1 $$N) ; ADD (@x) V (1f (n <W>5>)) ;
WITH N (1 V) {
  MAP (@y) _C1_ ;
  REMOVE (a b) ;
} ;
JUMP (named) V ;
ANCHOR here ;
LIST Late = late ;
LIST N += num ;
SECTION
SELECT Late (0 N) ;
SETPARENT N TO (*-1 V) ;
JUMP (here) Late ;
REMOVE ("x.*"r) (NOT 1 V) ;
"""
TYPED = [*';\n\n  ()"#\\{}x1', "N", "V", "Late", "AND", "SELECT ", "LIST ", " (1 V)", "REMOVE (q) ;\n", "\f"]


def findings(model):
    outline = model.outline
    phrases = [
        (each.kind, each.file, each.start, each.end, each.name)
        for statement in outline.statements
        for each in (statement, *statement.parts)
    ]
    rules = [(each.line, each.number, each.section, each.flags, each.source) for each in model.all_rules()]
    return {
        "errors": outline.faults,
        "warnings": set(model.warning_faults),
        "phrases": phrases,
        "rules": rules,
        "definitions": model.definitions,
        "used": model.mentioned.intersection(model.definitions),
        "anchors": {} if outline.faults else model.anchors,
    }


def edited(rng, text):
    at = rng.randrange(len(text) + 1)
    if rng.random() < 0.6:
        return text[:at] + rng.choice(TYPED) + text[at:]
    return text[:at] + text[at + rng.choice((1, 1, 3, 30)) :]


def test_random_edits(describe):
    followed = 0
    for seed in range(300):
        rng = random.Random(seed)
        draft = Draft("g")
        model = draft.update(SOURCE)
        once = edited(rng, SOURCE)
        for text in (once, edited(rng, once), once, SOURCE):
            earlier, model = model, draft.update(text)
            followed += model is earlier
            fresh = Draft("g").update(text)
            assert findings(model) == findings(fresh), seed
            if not fresh.outline.faults:
                assert describe(model)[2:] == describe(fresh)[2:], seed
    assert followed > 200


def test_untouched_rules_are_not_read_again():
    draft = Draft("g")
    before = list(draft.update(SOURCE).rules)
    model = draft.update(SOURCE.replace("SETPARENT N", "\n\nSETPARENT Nn"))
    assert [(fault.line, fault.column) for fault in model.outline.faults] == [(22, 11)]
    assert [rule.action.name for rule in model.rules if rule not in before] == ["SETPARENT"]


@pytest.mark.parametrize(("name", "members"), [("N", {"n", "np"}), ("Late", set())])
def test_a_new_rule_does_not_see_later_definitions(name, members):
    draft = Draft("g")
    draft.update(SOURCE)
    model = draft.update(SOURCE.replace("JUMP (named) V", f"JUMP (named) {name}"))
    assert {member[0].text for member in model.rules[5].target.members} == members


def test_tags_that_were_typed_on_the_way_are_forgotten():
    draft = Draft("g")
    for tag in ("", "a", "ad", "adj"):
        model = draft.update(f"{SOURCE}SELECT ({tag}) ;")
    assert {"a", "ad", "adj"}.intersection(tag.text for tag in model.tags) == {"a", "adj"}  # WITH has a


def test_an_edit_to_an_included_file(tmp_path):
    main, rules = str(tmp_path / "g"), tmp_path / "rules.cg3"
    text = "LIST N = n ;\nINCLUDE rules.cg3 ;\nREMOVE N ;\n"
    rules.write_text("SELECT N ;\nSELECT (a) ;\n")
    draft = Draft(main)
    first = draft.update(text)
    rules.write_text("SELECT N ;\nSELECT (b) ;\n\nSELECT M ;\n")
    assert draft.update(text) is first
    assert findings(first) == findings(Draft(main).update(text))
    rules.unlink()
    assert "there is no file" in draft.update(text).outline.faults[0].message
    rules.write_text("SELECT N ;\n")
    assert draft.update(text).outline.faults == []


def test_a_model_that_is_replaced_needs_no_garbage_collection():
    draft = Draft("g")
    source = "LIST N = n ;\n" + "SELECT N IF (1 (v)) ;\n" * 200
    draft.update(source)
    gc.collect()
    with collector_paused():
        draft.update(source.replace("= n", "= np"))
        assert gc.collect() < 200
