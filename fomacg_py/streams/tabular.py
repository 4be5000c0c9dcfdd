"""What the FST, Niceline and plain formats share: they are lines of words, with no escapes or commands."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator

from fomacg_py.base.errors import FomacgError
from fomacg_py.streams.items import FLUSH, MOST_COHORT, NUL, Command, Context, Item, Token, as_lines, lines_of
from fomacg_py.streams.visl import SPACES

_SPACING = re.compile(f"[{SPACES}]+")


def squeezed(line: str) -> str:
    """A run of spacing counts as one tab if it has any, and else as one space. None counts at the end."""
    return _SPACING.sub(lambda run: "\t" if "\t" in run[0] else " ", line).rstrip(" \t")


def read_requests(
    texts: Iterable[str],
    context: Context,
    read: Callable[[Iterator[tuple[int, str]], Context], Iterator[Item]],
) -> Iterator[Item]:
    """Has `read` turn numbered lines into items, and starts it again after each NUL."""
    lines = lines_of(texts, context, MOST_COHORT)
    more = True

    def request() -> Iterator[tuple[int, str]]:
        nonlocal more
        for number, line in lines:
            yield number, line.removesuffix(NUL)
            if line[-1] == NUL:
                return
        more = False

    while more:
        yield from _with_their_text(read(request(), context))
        if more:
            yield Command(NUL)


def _with_their_text(items: Iterable[Item]) -> Iterator[Item]:
    """Gives each cohort the lines of text that follow it."""
    held: Token | None = None
    text: list[str] = []
    fault = None
    try:
        for item in items:
            if isinstance(item, str) and held:
                text.append(item)
                continue
            if held:
                yield held._replace(text="".join(text))
            held = item if isinstance(item, Token) else None
            text.clear()
            if not held:
                yield item
    except FomacgError as error:
        fault = error
    if held:
        yield held._replace(text="".join(text))
    if fault:
        raise fault


def write_window(
    items: Iterable[Item],
    context: Context,
    title: str,
    spell: Callable[[Token, Context], str],
    opening: str = "",
) -> Iterator[str]:
    """Each cohort as `spell` writes it, and the text between them. As in CG-3, a blank line comes last."""
    closing = ""
    for item in items:
        if isinstance(item, str):
            yield as_lines(item)
        elif isinstance(item, Command):
            yield closing + command_text(item, context)
            closing = ""
        else:
            if item.word.static_tags:
                lose(context, item, title, "static tags")
            if item.removed or item.word.removed_readings:
                lose(context, item, title, "what rules have removed")
            yield ("" if closing else opening) + spell(item, context)
            closing = "\n"
    yield closing


def command_text(command: Command, context: Context) -> str:
    """A NUL is passed on, since someone waits for it. Other commands are left out."""
    if command.text not in (NUL, FLUSH):
        context.warn_once(1, "the output's format has no stream commands, so they are left out")
    return NUL if command.text == NUL else ""


def lose(context: Context, token: Token, title: str, what: str) -> None:
    context.warn_once(token.line, f"{title} cannot hold {what}, so that is left out")


def one_field(text: str, token: Token, context: Context) -> str:
    if "\t" not in text and "\n" not in text:
        return text
    context.warn_once(token.line, "a tab or a line break would end the field, so it becomes a space")
    return re.sub("[\t\n]", " ", text)
