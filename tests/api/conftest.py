import pytest

from fomacg_py import compile_grammar

SOURCE = """\
DELIMITERS = "<.>" ;
SECTION
SELECT:noun (n) IF (-1 (det)) ;
REMCOHORT (ij) ;
WITH (v) IF (-1 (prn)) {
    ADD:finite (fin) (v) - (fin) ;
} ;
"""


@pytest.fixture
def grammar():
    return compile_grammar(SOURCE, "small.rlx")
