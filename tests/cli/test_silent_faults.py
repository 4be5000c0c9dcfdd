"""Results that were once wrong without a word. The values are CG-3 1.6.7's, unless a test says otherwise."""

from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("cohort", "first"),
    [
        ("a/a<n><@x><@y>", "a/a<n><@x>"),
        ("a/a<n><@y><@x><@w>/a<v>", "a/a<n><@y>"),
        ("a/a<z><@p>/a<n><@x><@y>", "a/a<n><@x>"),
        ("a/a<m>", "a/a<m><@p>"),
    ],
)
def test_the_first_reading_has_the_first_mapping_tag(shell, cohort, first):
    Path("g.rlx").write_text("MAP (@p @q) (m) ;\nREMOVE (z) ;\n")
    assert shell("cg-proc -1 g.rlx", f"^{cohort}$").stdout == f"^{first}$"


@pytest.mark.parametrize("statement", ["CMDARGS", "CMDARGS-OVERRIDE"])
def test_a_grammars_trace_is_for_vislcg3_alone(shell, statement):
    Path("g.rlx").write_text(f"{statement} += --trace ;\nSELECT (n) ;\n")
    assert shell("cg-proc g.rlx", "^a/a<n>/a<v>$").stdout == "^a/a<n>$"
    traced = shell("vislcg3 -g g.rlx", '"<a>"\n\t"a" n\n\t"a" v\n').stdout
    assert traced == '"<a>"\n\t"a" n SELECT:2\n;\t"a" v SELECT:2\n'


def test_the_order_of_readings_that_came_deleted_and_that_rules_removed(shell):
    Path("g.rlx").write_text("REMOVE (z) ;\n")
    text = '"<a>"\n;\t"a" d1\n\t"a" z 1\n;\t"a" d2\n\t"a" n\n\t"a" z 2\n;\t"a" d3\n'
    assert shell("vislcg3 --deleted -t -g g.rlx", text).stdout == (
        '"<a>"\n\t"a" n\n;\t"a" z 1 REMOVE:1\n;\t"a" d1\n;\t"a" d2\n;\t"a" z 2 REMOVE:1\n;\t"a" d3\n'
    )


@pytest.mark.parametrize("line", ['\t"', '\t" ', '  "'])
def test_a_lone_quote_is_text_and_costs_no_reading(shell, line):
    """CG-3 takes the line for a reading, and then removes the only real one."""
    Path("g.rlx").write_text("REMOVE (z) ;\n")
    done = shell("vislcg3 -g g.rlx", f'"<a>"\n{line}\n\t"a" z\n')
    assert done.stdout == f'"<a>"\n\t"a" z\n{line}\n'
    assert "<stdin>:2:" in done.stderr and "taken as text" in done.stderr
