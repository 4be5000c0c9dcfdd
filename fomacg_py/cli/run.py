"""`fomacg run`: the counterpart of vislcg3.

A setting can come from five places. From the weakest to the strongest, they are the grammar's CMDARGS,
the variable CG3_DEFAULT, the command line, CMDARGS-OVERRIDE, and the variable CG3_OVERRIDE.
"""

from __future__ import annotations

import os

from fomacg_py.base.arguments import Flag, UsageError, parse
from fomacg_py.cli.pump import input_name, pump, to_stderr
from fomacg_py.cli.standing_in import HELP, OWN_FLAGS, from_environment, open_grammar, show_help, version
from fomacg_py.runner.flags import FLAGS as RUNNER_FLAGS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from fomacg_py.runner.compiled import CompiledGrammar

_DESCRIPTION = "Apply a Constraint Grammar to a VISL stream, as vislcg3 does."
_OLDEST_BINARY = 10373  # the oldest revision of binary grammar that CG-3 loads, and so do we
_PRODUCTS = ("grammar_bin", "grammar_out", "unused_sets", "tags")

FLAGS = {
    "to name the files": (
        Flag("-g --grammar GRAMMAR", "source, an image, or a CG-3 binary", "grammar"),
        Flag("-I --stdin IN", "read this file instead of standard input", "input"),
        Flag("-O --stdout OUT", "write this file instead of standard output", "output"),
        Flag("-E --stderr FILE", "write messages to this file", "messages"),
    ),
    **RUNNER_FLAGS,
    "to work on the grammar itself": (
        Flag("--grammar-only", "compile the grammar, and read no text", grammar_only=True),
        Flag("--grammar-bin FILE", "write the grammar as an image", "grammar_bin"),
        Flag("--grammar-out FILE", "write the grammar as source", "grammar_out"),
        Flag("--show-unused-sets", "list the sets that nothing uses", unused_sets=True, grammar_only=True),
        Flag("--show-tags", "list the grammar's tags", tags=True, grammar_only=True),
    ),
    "for fomacg itself": (
        *OWN_FLAGS,
        Flag("-V --version", "show the version of CG-3 whose results these are", version=True),
        Flag("--min-binary-revision", "show the oldest revision of CG-3 binary that loads", revision=True),
        HELP,
    ),
}


def run(arguments: list[str]) -> int:
    own, others = parse(arguments, FLAGS)
    if others:
        raise UsageError(f"{others[0]} is not a flag; the grammar goes after -g, and the input after -I")
    return obey(own, "fomacg run", to_stderr)


def obey(own: dict[str, Any], program: str, warn_of_grammar: Callable[[str], None]) -> int:
    """Do what the flags of the command line ask for."""
    given = {**from_environment("CG3_DEFAULT", FLAGS), **own}
    forced = from_environment("CG3_OVERRIDE", FLAGS)
    command = {**given, **forced}
    if "help" in command:
        return show_help(f"{program} -g GRAMMAR [options]", _DESCRIPTION, FLAGS)
    if "version" in command or "revision" in command:
        print(_OLDEST_BINARY if "revision" in command else version())
        return 0
    if "grammar" not in command:
        raise UsageError("the grammar is missing: name it after -g")
    if "messages" in command:
        os.dup2(os.open(command["messages"], os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o666), 2)

    from fomacg_py.runner.compiled import image_of
    from fomacg_py.runner.options import complete, with_cmdargs

    grammar = _load(command, _ignore if command.get("quiet") else warn_of_grammar)
    settings = {**with_cmdargs(image_of(grammar), given), **forced}
    if settings.get("prefix") != command.get("prefix"):  # CMDARGS has one, which changes how tags are read
        grammar = _load({**command, "prefix": settings["prefix"]}, _ignore)
    warn = _ignore if settings.get("quiet") else to_stderr
    codepages = {value.lower() for key, value in settings.items() if key.startswith("codepage")}
    if codepages - {"utf-8", "utf8"}:
        warn(f"{program}: warning: as in CG-3, the codepage flags have no effect, and text is UTF-8")
    options = complete(settings)
    if "grammar_only" in settings:
        return 0
    return apply(grammar, options, settings, warn)


def _ignore(message: str) -> None:
    pass


def _load(command: dict[str, Any], warn: Callable[[str], None]) -> CompiledGrammar:
    if any(product in command for product in _PRODUCTS):
        from fomacg_py.cli.grammar_products import write_products

        return write_products(command, warn)
    return open_grammar(
        command["grammar"],
        cache="no_cache" not in command and "grammar_only" not in command,
        encoding=command.get("encoding"),
        vislcg_compat="vislcg_compat" in command,
        mapping_prefix=command.get("prefix"),
        warn=warn,
    )


def apply(
    grammar: CompiledGrammar, options: dict[str, Any], settings: dict[str, Any], warn: Callable[[str], None]
) -> int:
    """Run the grammar on the files and in the formats that the settings name."""
    from fomacg_py.runner.compiled import image_of, start_session
    from fomacg_py.runner.misfit import FormatWatch
    from fomacg_py.runner.options import STREAMS

    source, target = settings.get("input"), settings.get("output")
    reads, writes = settings.get("source_format", "visl"), settings.get("target_format", "visl")
    name = input_name(source)
    if reads not in STREAMS or writes not in STREAMS:
        from fomacg_py.cli.converting import context_for, converted
        from fomacg_py.cli.filtering import run_filter

        context = context_for(grammar, settings, warn)
        return run_filter(
            lambda chunks: converted(grammar, options, chunks, reads, writes, context), source, target
        )
    options = {**options, "stream": reads, "output_stream": writes}
    session = start_session(image_of(grammar), options, name, warn)
    return pump(session, source, target, FormatWatch(reads, name, warn).see)
