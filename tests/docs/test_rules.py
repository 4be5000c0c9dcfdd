"""The examples that teach the rule language: a grammar, then a diff from its input to its output."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
from peers import cg3, needs_cg3

DOCS = Path(__file__).parents[2] / "docs"
PAGES = {name: (DOCS / name).read_text(encoding="utf-8") for name in ("rules.md", "patterns.md")}
EXAMPLE = re.compile(r"```cg\n([^`]*)```\n\n```diff\n([^`]*)```")


def side(diff, mark):
    return [line[1:] for line in diff.splitlines() if line[0] in (" ", mark)]


def examples():
    for name, page in PAGES.items():
        for found in EXAMPLE.finditer(page):
            line = page.count("\n", 0, found.start()) + 1
            text = "\n".join(side(found[2], "-")) + "\n"
            yield pytest.param(found[1], text, side(found[2], "+"), id=f"{name}:{line}")


def lines(output):
    return [line for line in output.splitlines() if line]


each_example = pytest.mark.parametrize(("grammar", "text", "shown"), list(examples()))


def test_every_grammar_has_its_diff():
    for page in PAGES.values():
        assert len(EXAMPLE.findall(page)) == page.count("```cg") > 0


@each_example
def test_fomacg_gives_what_is_shown(tmp_path, grammar, text, shown):
    (tmp_path / "rules.cg3").write_text(grammar, encoding="utf-8")
    command = [sys.executable, "-m", "fomacg_py", "run", "-g", tmp_path / "rules.cg3"]
    done = subprocess.run(command, input=text, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    assert lines(done.stdout) == shown


@needs_cg3
@each_example
def test_cg3_gives_what_is_shown(tmp_path, grammar, text, shown):
    assert lines(cg3(tmp_path, grammar, text, "visl")) == shown
