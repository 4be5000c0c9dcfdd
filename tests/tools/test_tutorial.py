import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"
STEP = re.compile(r"```sh\n(.*?)```\n(?:\n```text\n(.*?)```\n)?", re.S)


def test_the_commands_print_what_the_tutorial_shows(folder):
    python = shlex.quote(sys.executable)
    proc = "import sys; from fomacg_py.cli.proc import main; sys.exit(main())"
    programs, work = folder / "bin", folder / "work"
    programs.mkdir()
    work.mkdir()
    for name, call in (("fomacg", "-m fomacg_py"), ("fomacg-proc", f"-c '{proc}'")):
        (programs / name).write_text(f'#!/bin/sh\nexec {python} {call} "$@"\n')
        (programs / name).chmod(0o755)
    environment = {**os.environ, "PATH": f"{programs}{os.pathsep}{os.environ['PATH']}"}
    text = (DOCS / "tutorial.md").read_text(encoding="utf-8")
    steps = STEP.findall(text)
    assert len(steps) == text.count("```sh") > 5
    for commands, shown in steps:
        done = subprocess.run(
            ["sh", "-ec", commands], cwd=work, env=environment, capture_output=True, encoding="utf-8"
        )
        assert done.returncode == 0, done.stderr
        assert not shown or done.stdout == shown
    assert "after_det" in (work / "report.html").read_text(encoding="utf-8")
    assert (DOCS / re.search(r"!\[.*\]\((.*)\)", text)[1]).read_bytes().startswith(b"\x89PNG")
