"""`fomacg-proc`: the counterpart of cg-proc."""

from __future__ import annotations

import os
import sys

from fomacg_py import __version__
from fomacg_py.base.arguments import Flag, UsageError, number, parse
from fomacg_py.cli.guard import guarded
from fomacg_py.cli.pump import input_name, pump, to_stderr
from fomacg_py.cli.standing_in import HELP, OWN_FLAGS, from_environment, open_grammar, show_help

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_DESCRIPTION = (
    "Apply a Constraint Grammar to a stream. GRAMMAR is source, an image from fomacg-comp, or a CG-3 binary."
)


def _stream(text: str) -> str:
    if text not in ("0", "1"):
        raise UsageError(
            f"the stream format {text} is not supported: give 0 (VISL) or 1 (Apertium); "
            "`fomacg run --to jsonl` is nearest to 2 (Matxin) and 3 (binary)"
        )
    return "apertium" if text == "1" else "visl"


PROC_FLAGS = {
    "to choose the rules": (
        Flag("-d --disambiguation", "run them all (the default)"),
        Flag("-s --sections N", "run the first N sections", "sections", number),
        Flag("-r --rule NAME_OR_LINE", "run one rule", "rules"),
    ),
    "for the streams": (
        Flag("-f --stream-format N", "0 for the VISL stream, 1 for Apertium's (default)", "stream", _stream),
        Flag("-t --trace", "show removed readings, and the rules that touched each reading", trace=True),
        Flag("-w --wordform-case", "give baseforms the letter case of their wordform", wordform_case=True),
        Flag("-n --no-word-forms", "leave out wordforms", no_wordforms=True),
        Flag("-g --generation", "write baseforms alone, without ^ and $", generation=True),
        Flag("-1 --first", "write only the first reading that is left", first_only=True),
        Flag("-z --null-flush", "go on after a faulty request (a NUL always flushes)", null_flush=True),
    ),
    "for fomacg itself": (
        *OWN_FLAGS,
        Flag("--plain-subreadings", "let no earlier test bear on a subreading test", plain_subreadings=True),
        Flag("-v --version", "show the version", version=True),
        HELP,
    ),
}


def _environment(variable: str) -> dict[str, Any]:
    """These variables hold vislcg3's flags, not ours."""
    if variable not in os.environ:
        return {}
    from fomacg_py.runner.flags import FLAGS

    return from_environment(variable, FLAGS)


def run(arguments: list[str], program: str, version: str) -> int:
    own, files = parse(arguments, PROC_FLAGS)
    if "help" in own:
        return show_help(f"{program} [options] GRAMMAR [IN [OUT]]", _DESCRIPTION, PROC_FLAGS)
    if "version" in own:
        print(version)
        return 0
    if not 1 <= len(files) <= 3:
        raise UsageError("there are too many files" if files else "GRAMMAR is missing")
    path, source, target = [*files, "-", "-"][:3]
    given = {**_environment("CG3_DEFAULT"), **own}
    forced = _environment("CG3_OVERRIDE")

    from fomacg_py.runner.compiled import image_of, start_session
    from fomacg_py.runner.misfit import FormatWatch
    from fomacg_py.runner.options import as_cg_proc, complete, with_cmdargs

    grammar = open_grammar(path, cache="no_cache" not in own, encoding=own.get("encoding"), warn=to_stderr)
    image = image_of(grammar)
    options = complete(as_cg_proc({**with_cmdargs(image, given), **forced, "unicode_tags": True}, own))
    session = start_session(image, options, input_name(source), to_stderr)
    return pump(session, source, target, FormatWatch(options["stream"], session.name, to_stderr).see)


def main(argv: list[str] | None = None) -> int:
    arguments = sys.argv[1:] if argv is None else argv
    return guarded("fomacg-proc", lambda: run(arguments, "fomacg-proc", f"fomacg-proc {__version__}"))
