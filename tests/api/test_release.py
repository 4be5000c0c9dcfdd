"""What a program written against release 0.1 may use. The files in data/ were taken from that release.

A line of the names is `module:name`, then a callable's parameters: `?` marks one that has a default, `_` one
that is positional only, and those after `*` are keywords only.
"""

import doctest
import inspect
import os
import re
import subprocess
import sysconfig
from importlib import import_module
from operator import attrgetter
from pathlib import Path

import pytest

from fomacg_py.cli.main import main
from fomacg_py.runner.options import DEFAULTS

DATA = Path(__file__).parent / "data"


def lines(kind):
    return (DATA / f"release-0.1-{kind}.txt").read_text(encoding="utf-8").splitlines()


def pages():
    text = (DATA / "release-0.1-examples.md").read_text(encoding="utf-8")
    return [pytest.param(page, id=page.partition("\n")[0]) for page in text.split("\n## ")[1:]]


def check_calls(function, parameters):
    """Every call that fitted the parameters then still fits."""
    signature = inspect.signature(function)
    before, _, after = parameters.partition("*")
    positional = [name.rstrip("?") for name in before.split()]
    signature.bind(*positional, **{name.rstrip("?"): None for name in after.split()})
    signature.bind(
        *[name for name in before.split() if not name.endswith("?")],
        **{name: None for name in after.split() if not name.endswith("?")},
    )
    for then, now in zip(positional, signature.parameters, strict=False):
        assert then in ("_", now)


def test_the_names_and_their_parameters():
    broken = []
    for line in lines("names"):
        module, name, parameters = re.fullmatch(r"(.+):([\w.]+)(?:\((.*)\))?", line).groups()
        try:
            found = attrgetter(name)(import_module(module))
            if parameters is not None:
                check_calls(found, parameters)
        except (ImportError, AttributeError, TypeError, AssertionError) as error:
            broken.append(f"{line}: {error}")
    assert broken == []


def test_the_options():
    assert set(lines("options")) <= set(DEFAULTS)


@pytest.mark.parametrize("line", lines("flags"), ids=lambda line: line.split()[0])
def test_the_flags_of_a_command(line, capsys):
    command, *flags = line.split()
    try:
        status = main([command, "--help"])
    except SystemExit as ending:
        status = ending.code
    assert status == 0
    assert set(flags) - set(re.findall(r"--?\w[\w-]*", capsys.readouterr().out)) == set()


@pytest.mark.parametrize("page", pages())
def test_the_examples_of_its_manual(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = "".join(re.findall(r"```py\w+\n(.*?)```", page, re.S))
    if blocks.startswith(">>>"):
        examples = doctest.DocTestParser().get_doctest(blocks, {}, "examples", None, 0)
        result = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)
        assert result.attempted and not result.failed
    else:
        exec(blocks, {})  # these assert their own results


def test_the_commands_of_its_manual(tmp_path):
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    script = DATA / "release-0.1-commands.sh"
    done = subprocess.run(
        ["sh", "-e", script], cwd=tmp_path, env={**os.environ, "PATH": path}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert lines("tutorial") and "\n".join(lines("tutorial")) in done.stdout
