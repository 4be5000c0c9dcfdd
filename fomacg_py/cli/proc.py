"""`fomacg-proc`: the counterpart of cg-proc. It reads its own flags, since argparse is slow to import."""

from __future__ import annotations

import sys

from fomacg_py import __version__
from fomacg_py.cli.guard import guarded
from fomacg_py.cli.pump import input_name, pump, to_stderr

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

USAGE = "usage: fomacg-proc [options] GRAMMAR [IN [OUT]]"
HELP = f"""{USAGE}

Apply a Constraint Grammar to a stream. GRAMMAR is source, an image from fomacg-comp, or a CG-3 binary.

options:
  -d, --disambiguation     disambiguate (the default)
  -s, --sections N         run the first N sections
  -r, --rule NAME_OR_LINE  run one rule
  -f, --stream-format N    0 for the VISL stream, 1 for Apertium's (the default)
  -t, --trace              show removed readings, and the rules that touched each reading
  -w, --wordform-case      give baseforms the letter case of their wordform
  -n, --no-word-forms      leave out wordforms
  -g, --generation         write baseforms alone, without ^ and $
  -1, --first              write only the first reading that is left
  -z, --null-flush         go on after a faulty request (a NUL always flushes)
  -j, --jobs N             use N threads
      --plain-subreadings  let no earlier test bear on a subreading test, so that more grammars gain from -j
      --schedule ORDER     cg3 (the default), or restart: from the first section after each change
      --without LIST       switch off techniques: prefilter,sleep,word_cache,class_cache,profile_cache
      --encoding NAME      the encoding of a source grammar that is not Unicode
      --no-cache           neither read nor write the cache of compiled grammars
  -v, --version            show the version
  -h, --help               show this help"""

_FLAGS = {  # the short form, the option, and whether it takes a value
    "disambiguation": ("d", "disambiguation", False),
    "sections": ("s", "sections", True),
    "rule": ("r", "rules", True),
    "stream-format": ("f", "stream", True),
    "trace": ("t", "trace", False),
    "wordform-case": ("w", "wordform_case", False),
    "no-word-forms": ("n", "no_wordforms", False),
    "generation": ("g", "generation", False),
    "first": ("1", "first_only", False),
    "null-flush": ("z", "null_flush", False),
    "jobs": ("j", "jobs", True),
    "plain-subreadings": ("", "plain_subreadings", False),
    "schedule": ("", "schedule", True),
    "without": ("", "without", True),
    "encoding": ("", "encoding", True),
    "no-cache": ("", "no_cache", False),
    "version": ("v", "version", False),
    "help": ("h", "help", False),
}


class _UsageError(Exception):
    pass


def _parse(argv: list[str]) -> tuple[dict[str, Any], list[str]]:
    """As getopt_long does: flags go anywhere, short ones join, and long ones can be cut short."""
    options: dict[str, Any] = {}
    files: list[str] = []
    pending = argv[::-1]
    while pending:
        word = pending.pop()
        if word == "--":
            files += pending[::-1]
            break
        if not word.startswith("-") or word == "-":
            files.append(word)
            continue
        if word.startswith("--"):
            flag, equals, value = word.partition("=")
            names = [name for name in _FLAGS if name.startswith(flag[2:])]
        else:
            flag, equals, value = word[:2], "", word[2:]
            names = [name for name, (short, _, _) in _FLAGS.items() if short == word[1]]
        if len(names) != 1:
            raise _UsageError(f"{flag} is {'ambiguous' if names else 'not a flag'}")
        _, option, takes_value = _FLAGS[names[0]]
        if not takes_value:
            if equals:
                raise _UsageError(f"{flag} takes no value")
            options[option] = True
            pending += [f"-{value}"] if value else []
        elif value or equals or pending:
            options[option] = _value(flag, option, value if value or equals else pending.pop())
        else:
            raise _UsageError(f"{flag} needs a value")
    return options, files


def _value(flag: str, option: str, text: str) -> object:
    if option in ("sections", "jobs"):
        if not text.isdecimal() or len(text) > 9:
            raise _UsageError(f"{flag} needs a number, not {text!r}")
        return int(text)
    if option == "stream":
        if text not in ("0", "1"):
            raise _UsageError(f"the stream format {text} is not supported; give 0 (VISL) or 1 (Apertium)")
        return "apertium" if text == "1" else "visl"
    return tuple(text.split(",")) if option == "without" else text


def _run(argv: list[str]) -> int:
    try:
        options, files = _parse(argv)
        if "help" in options or "version" in options:
            print(HELP if "help" in options else f"fomacg-proc {__version__}")
            return 0
        if not 1 <= len(files) <= 3:
            raise _UsageError("there are too many files" if files else "GRAMMAR is missing")
    except _UsageError as error:
        to_stderr(f"{USAGE}\nfomacg-proc: {error}; see --help")
        return 2
    from fomacg_py.api.loading import load_grammar

    options.pop("disambiguation", None)
    cache, encoding = not options.pop("no_cache", False), options.pop("encoding", None)
    grammar = load_grammar(files[0], cache=cache, encoding=encoding, warn=to_stderr)
    source, target = [*files[1:], None, None][:2]
    return pump(grammar.session(input_name(source), to_stderr, **options), source, target)


def main(argv: list[str] | None = None) -> int:
    return guarded("fomacg-proc", lambda: _run(sys.argv[1:] if argv is None else argv))
