"""vislcg3's flags, which `fomacg run` takes and a grammar can give in CMDARGS."""

from __future__ import annotations

import argparse
import re
import shlex
from typing import Any, NoReturn

from fomacg_py.base.errors import GrammarError
from fomacg_py.runner.options import DEFAULTS

_SWITCHES = {
    "-t --trace": ("trace", "show removed readings, and mark readings with the rules that touched them"),
    "--trace-name-only": ("trace_names", "trace, without the line of a rule that has a name"),
    "--trace-no-removed": ("trace_no_removed", "trace, without the removed readings"),
    "--trace-encl": ("trace_enclosures", "trace, and mark each pass over parentheses"),
    "-u --unsafe": ("unsafe", "let a rule remove a cohort's last reading"),
    "--ordered": ("ordered", "keep apart readings whose tags differ only in order"),
    "--plain-subreadings": ("plain_subreadings", "let no earlier test bear on a subreading test"),
    "--no-mappings": ("no_mappings", "leave out MAP, ADD and REPLACE rules"),
    "--no-corrections": ("no_corrections", "leave out SUBSTITUTE and APPEND rules"),
    "--no-before-sections": ("no_before_sections", "leave out BEFORE-SECTIONS"),
    "--no-sections": ("no_sections", "leave out the sections"),
    "--no-after-sections": ("no_after_sections", "leave out AFTER-SECTIONS"),
    "--deleted": ("read_deleted", "read lines that start with ; as deleted readings"),
    "--unique-tags": ("unique_tags", "write a tag once in each reading"),
    "--always-span": ("always_span", "let every scan cross windows"),
    "--no-magic-readings": ("no_magic", "try no rule on a cohort without readings"),
    "-o --no-pass-origin": ("no_pass_origin", "let no scan pass the target"),
    "--split-mappings": ("split_mappings", "write a reading for each mapping tag"),
    "-e --show-end-tags": ("show_end_tags", "write <<<"),
    "--no-break": ("no_break", "leave out text that is only blank lines"),
}
_NUMBERS = {
    "--max-runs": ("max_runs", "run each section at most N times"),
    "--num-windows": ("windows", "how many windows a test can see on each side (2)"),
    "--soft-limit": ("soft_limit", "cohorts in a window before SOFT-DELIMITERS end it (300)"),
    "--hard-limit": ("hard_limit", "cohorts in a window before it is cut (500)"),
}
# These change only how dependencies are made or written, and a grammar that makes any is refused.
_IDLE = (
    "--unicode-tags",
    "--dep-allow-loops",
    "--dep-no-crossing",
    "--dep-absolute",
    "--dep-original",
    "--in-cg",
    "--out-cg",
)
_REFUSED = {
    "-D --dep-delimit --print-dep": "dependencies are not supported",
    "--print-ids": "relations are not supported",
    "--dry-run --profile --debug-rules": "it is not supported; see `fomacg report` and `fomacg explain`",
}


class _Refused(argparse.Action):
    def __call__(
        self, parser: argparse.ArgumentParser, namespace: Any, values: Any, flag: Any = None
    ) -> None:
        parser.error(f"{flag}: {self.const}")


def _ranges(text: str) -> list[range]:
    if not re.fullmatch(r"\d{1,9}(-\d{1,9})?(,\d{1,9}(-\d{1,9})?)*,?", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number, or a list such as 1,4-6")
    if text.isdecimal():
        return [range(1, int(text) + 1)]
    ends = [part.split("-") for part in text.split(",") if part]
    return [range(int(part[0]), int(part[-1]) + 1) for part in ends]


def _sections(text: str) -> tuple[int, ...] | None:
    return tuple(number for part in _ranges(text) for number in part[:1001]) or None


def add_flags(parser: argparse.ArgumentParser) -> None:
    def add(flags: str, **settings: Any) -> None:
        parser.add_argument(*flags.split(), default=argparse.SUPPRESS, **settings)

    for flags, (name, text) in _SWITCHES.items():
        add(flags, dest=name, action="store_true", help=text)
    for flags, (name, text) in _NUMBERS.items():
        add(flags, dest=name, type=int, metavar="N", help=text)
    add("--single-run", dest="max_runs", action="store_const", const=1, help="the same as --max-runs 1")
    add("-s --sections", type=_sections, metavar="LIST", help="run the first N sections, or such as 1,4-6,3")
    add(
        "--rules",
        type=_ranges,
        metavar="LINES",
        help="run the rules on the first N lines, or such as 10-20,35",
    )
    add("--rule", dest="rules", metavar="NAME_OR_LINE", help="run one rule")
    add("--nrules", dest="names", metavar="PATTERN", help="run the rules whose names match")
    add("--nrules-v", dest="not_names", metavar="PATTERN", help="leave out the rules whose names match")
    add(
        "-T --text-delimit",
        dest="text_delimiter",
        nargs="?",
        const=r"/(^|\n)</s/r",
        metavar="PATTERN",
        help="end a window at a line of text that matches (</s)",
    )
    add("-2 --vislcg-compat", action="store_true", help="read a test's leading NOT as NEGATE")
    add("-p --prefix", metavar="CHARACTER", help="what mapping tags start with (@)")
    add("--quiet", action="store_true", help="give no warnings")
    add("-v --verbose -d --debug", nargs="?", help=argparse.SUPPRESS)
    for flag in _IDLE:
        add(flag, action="store_true", help=argparse.SUPPRESS)
    for flags, cause in _REFUSED.items():
        add(flags, action=_Refused, nargs="?", const=cause, help=argparse.SUPPRESS)


def options_of(args: argparse.Namespace) -> dict[str, Any]:
    return {name: value for name, value in vars(args).items() if name in DEFAULTS}


def grammar_options(arguments: str, grammar: str) -> dict[str, Any]:
    class Parser(argparse.ArgumentParser):
        def error(self, message: str) -> NoReturn:
            cause = message.replace("unrecognized arguments", "these flags are not supported")
            raise GrammarError(f"{grammar}: CMDARGS: {cause}")

    parser = Parser(add_help=False, allow_abbrev=False)
    add_flags(parser)
    try:
        return options_of(parser.parse_args(shlex.split(arguments)))
    except ValueError as error:
        raise GrammarError(f"{grammar}: CMDARGS: {error}") from None
