"""Reads a command line from a table of flags, for the commands that start too often to wait for argparse.

As with getopt_long, flags can stand anywhere, short ones can be joined, and long ones can be cut short.
"""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Mapping, Sequence
    from typing import Any

    Groups = Mapping[str, Sequence["Flag"]]  # flags, under the headings that --help gives them

_HELP_COLUMN = 30
_MOST_DIGITS = 9


class UsageError(Exception):
    """The command line is wrong."""


class Flag:
    """`spelling` is such as `-s --sections LIST`. The name of a value that can be left out is in brackets.

    The flag gives the `settings`. Its value goes under `key`, once `read` has turned it into what is meant,
    or has raised ValueError. A flag with a `refusal` is known but not supported. One with no summary is
    left out of --help.
    """

    __slots__ = ("key", "names", "read", "refusal", "settings", "summary", "value")

    def __init__(
        self,
        spelling: str,
        summary: str = "",
        key: str = "",
        read: Callable[[str], object] = str,
        *,
        refusal: str = "",
        **settings: object,
    ) -> None:
        self.names = spelling.split()
        self.value = "" if self.names[-1].startswith("-") else self.names.pop()
        self.summary = summary
        self.key = key
        self.read = read
        self.refusal = refusal
        self.settings = settings

    def takes(self, word: str) -> bool:
        """Whether the word is this flag's value. One that can be left out has to look right."""
        if not self.value.startswith("["):
            return bool(self.value)
        try:
            self.read(word)
        except ValueError:
            return False
        return word == "-" or not word.startswith("-")


def number(text: str) -> int:
    if not text.isdecimal() or len(text) > _MOST_DIGITS:
        raise ValueError("a number")
    return int(text)


def parse(words: Iterable[str], groups: Groups) -> tuple[dict[str, Any], list[str]]:
    """The settings that the flags give, and the other words."""
    flags = {name: flag for group in groups.values() for flag in group for name in flag.names}
    settings: dict[str, Any] = {}
    others: list[str] = []
    pending = list(words)[::-1]
    while pending:
        word = pending.pop()
        if word == "--":
            return settings, others + pending[::-1]
        if word == "-" or not word.startswith("-"):
            others.append(word)
            continue
        name, flag, value = _take_flag(word, pending, flags)
        settings.update(flag.settings)
        if value is not None and flag.key:
            try:
                settings[flag.key] = flag.read(value)
            except ValueError as wanted:
                raise UsageError(f"{name} needs {wanted}, not {value!r}") from None
    return settings, others


def _take_flag(word: str, pending: list[str], flags: Mapping[str, Flag]) -> tuple[str, Flag, str | None]:
    """The flag that the word starts with, and its value. `pending` has the words after it, the next last."""
    is_long = word.startswith("--")
    name = word.partition("=")[0] if is_long else word[:2]
    flag = _flag_named(name, flags)
    rest = word[len(name) :]
    if rest.startswith("="):
        if not flag.value:
            raise UsageError(f"{name} takes no value")
        return name, flag, rest[1:]
    if rest:
        if flag.takes(rest):
            return name, flag, rest
        pending.append(f"-{rest}")
    elif pending and flag.takes(pending[-1]):
        return name, flag, pending.pop()
    elif flag.value and not flag.value.startswith("["):
        raise UsageError(f"{name} needs a value")
    return name, flag, None


def _flag_named(name: str, flags: Mapping[str, Flag]) -> Flag:
    flag = flags.get(name)
    if flag is None:
        longer = {flags[full]: full for full in flags if full.startswith(name)}
        if not longer:
            raise UsageError(f"{name} is not a flag")
        if len(longer) > 1:
            raise UsageError(f"{name} is ambiguous: it could be {' or '.join(longer.values())}")
        [flag] = longer
    if flag.refusal:
        raise UsageError(f"{name} is not supported: {flag.refusal}")
    return flag


def parse_text(text: str, groups: Groups) -> dict[str, Any]:
    """The settings of flags that stand in one string, as in CMDARGS. Quotes hold a word together."""
    words = text.split()
    if not words:
        return {}
    if '"' in text or "'" in text:
        import shlex

        splitter = shlex.shlex(text, posix=True)
        splitter.whitespace_split = True
        splitter.commenters = splitter.escape = ""  # patterns have both
        try:
            words = list(splitter)
        except ValueError:
            raise UsageError("a quote is not closed") from None
    settings, others = parse(words, groups)
    if others:
        raise UsageError(f"{others[0]} is not a flag")
    return settings


def listing(groups: Groups) -> str:
    """The flags, for --help."""
    parts = []
    for heading, flags in groups.items():
        lines = [_help_line(flag) for flag in flags if flag.summary]
        if lines:
            parts.append("\n".join([f"{heading}:", *lines]))
    return "\n\n".join(parts)


def _help_line(flag: Flag) -> str:
    indent = " " * (6 if flag.names[0].startswith("--") else 2)
    spelling = f"{indent}{', '.join(flag.names)} {flag.value}".rstrip()
    return f"{spelling:<{_HELP_COLUMN}}  {flag.summary}"
