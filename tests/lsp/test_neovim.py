import json
import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).parent


@pytest.mark.skipif(not shutil.which("nvim"), reason="Neovim is not installed")
def test_an_error_a_definition_and_a_rename(tmp_path, server_command):
    """With the set-up that the manual gives."""
    manual = (HERE.parents[1] / "docs" / "editor.md").read_text("utf-8")
    (tmp_path / "init.lua").write_text(re.search(r"```lua\n(.*?)```", manual, re.DOTALL)[1])
    (tmp_path / "sets.cg3").write_text("LIST Det = det ;\nLIST Noun = n ;\n")
    (tmp_path / "main.cg3").write_text('INCLUDE sets.cg3 ;\nSELECT ("é") + Noun IF (-1 Det) ;\n', "utf-8")
    (tmp_path / "fomacg").write_text(f'#!/bin/sh\nexec {shlex.join(server_command[:-1])} "$@"\n')
    (tmp_path / "fomacg").chmod(0o755)
    homes = {f"XDG_{kind}_HOME": str(tmp_path / "home") for kind in ("CONFIG", "DATA", "STATE", "CACHE")}
    environment = os.environ | homes | {"PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}"}
    command = ["nvim", "--headless", "-n", "-u", "init.lua", "-S", str(HERE / "session.lua")]
    subprocess.run(command, cwd=tmp_path, env=environment, stdin=subprocess.DEVNULL, check=True, timeout=300)

    assert json.loads((tmp_path / "seen.json").read_text()) == {
        "error": [2, 7, "the set Nuon is not defined; did you mean Noun?"],
        "definition": [2, 5],
    }
    assert (tmp_path / "sets.cg3").read_text() == "LIST Det = det ;\nLIST Substantive = n ;\n"
    assert (tmp_path / "main.cg3").read_text("utf-8").splitlines()[1:] == [
        'SELECT ("é") + Substantive IF (-1 Det) ;',
        "REMOVE Substantive ;",
    ]
