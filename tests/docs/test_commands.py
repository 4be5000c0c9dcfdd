"""The shell commands of the pages that teach, and the output that is shown after them."""

import os
import re
import subprocess
import sysconfig
from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"
STEP = re.compile(r"```sh\n(.*?)```\n(?:\n```text\n(.*?)```\n)?", re.S)


def follow(page, folder):
    environment = {**os.environ, "PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]}
    steps = STEP.findall(page)
    assert len(steps) == page.count("```sh") > 1
    for commands, shown in steps:
        done = subprocess.run(
            ["sh", "-ec", commands], cwd=folder, env=environment, capture_output=True, encoding="utf-8"
        )
        assert done.returncode == 0, done.stderr
        assert not shown or done.stdout.rstrip("\n") == shown.rstrip("\n")


def first_block(page, language):
    return re.search(rf"```{language}\n(.*?)```", page, re.S)[1]


def test_the_tutorial(tmp_path):
    page = (DOCS / "tutorial.md").read_text(encoding="utf-8")
    follow(page, tmp_path)
    assert "after_det" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert (DOCS / re.search(r"!\[.*\]\((.*)\)", page)[1]).read_bytes().startswith(b"\x89PNG")


def test_the_page_on_rules(tmp_path):
    page = (DOCS / "rules.md").read_text(encoding="utf-8")
    (tmp_path / "first.cg3").write_text(first_block(page, "cg"), encoding="utf-8")
    (tmp_path / "input.txt").write_text(first_block(page, "text"), encoding="utf-8")
    follow(page, tmp_path)


def test_the_page_on_paradigms(tmp_path):
    follow((DOCS / "paradigms.md").read_text(encoding="utf-8"), tmp_path)
