from fomacg_py import compile_grammar

WORD = "^w/w<a>/w<b>/w<c>$"


def test_restart_goes_back_to_the_first_rule_after_each_change():
    grammar = compile_grammar("SECTION\nREMOVE (a) IF (NOT 0 (c)) ; REMOVE (c) ; REMOVE (b) ;")
    assert grammar.apply(WORD) == "^w/w<a>$"
    assert grammar.apply(WORD, schedule="restart") == "^w/w<b>$"


def test_sections_can_be_left_out():
    grammar = compile_grammar("SECTION\nREMOVE (a) ;\nSECTION\nREMOVE:second (b) ;")
    assert grammar.apply(WORD) == "^w/w<c>$"
    assert grammar.apply(WORD, sections=1) == "^w/w<b>/w<c>$"
    assert grammar.apply(WORD, rules="second") == "^w/w<a>/w<c>$"


def test_a_window_goes_out_once_it_is_decided():
    session = compile_grammar('DELIMITERS = "<.>" ; REMOVE (a) ;').session()
    assert session.feed(WORD.encode()) == b""
    assert session.feed(b"^./.$ ") == b"^w/w<b>/w<c>$^./.$ "
