"""A grammar means the same however its editor has saved it."""

import pytest

from fomacg_py import load_grammar

SOURCE = 'DELIMITERS = "<.>" ; # é\nLIST Café = "café" ;\nSECTION\nSELECT Café\n  IF (-1 (det)) ;\n'
VARIANTS = {
    "bom": SOURCE.encode("utf-8-sig"),
    "utf-16": SOURCE.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": SOURCE.encode("utf-16-be"),
    "cr": SOURCE.replace("\n", "\r").encode(),
    "trailing spaces": SOURCE.replace("\n", " \t\n\n").encode(),
    "no last newline": SOURCE.rstrip().encode(),
    "a decomposed name": SOURCE.replace("SELECT Café", "SELECT Cafe\u0301").encode(),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_variant(tmp_path, name):
    (tmp_path / "g.rlx").write_bytes(VARIANTS[name])
    assert load_grammar(tmp_path / "g.rlx").apply("^a/a<det>$ ^x/y<v>/café<n>$") == "^a/a<det>$ ^x/café<n>$"
