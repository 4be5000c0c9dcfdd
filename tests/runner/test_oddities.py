"""The examples in docs/compatibility.md."""

import re
from pathlib import Path

import pytest
from peers import cg3, needs_cg3

from fomacg_py import compile_grammar

PAGE = (Path(__file__).parents[2] / "docs" / "compatibility.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"^rules +(.*)\nin +(.*)\nout +(.*)$", PAGE, re.MULTILINE)
DELIMITERS = 'DELIMITERS = "<.>" ;\nSECTION\n'


def test_all_are_found():
    assert len(EXAMPLES) == PAGE.count("\nrules ") > 10


@pytest.mark.parametrize(("rules", "text", "output"), EXAMPLES)
def test_ours(rules, text, output):
    assert compile_grammar(DELIMITERS + rules).apply(text) == output


@needs_cg3
@pytest.mark.parametrize(("rules", "text", "output"), EXAMPLES)
def test_theirs(tmp_path, rules, text, output):
    assert cg3(tmp_path, DELIMITERS + rules.replace("; ", ";\n"), text) == output
