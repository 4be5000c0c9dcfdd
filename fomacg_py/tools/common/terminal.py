"""Printing for people and for programs."""

from __future__ import annotations

import json
import os
import re
import sys
from typing import Any

_STYLES = {"bold": "1", "dim": "2", "red": "31", "green": "32", "word": "1;4"}
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_NO_WORDS = {">>>": "the root", "?": "a cohort that is not in the text"}
_REACH = 10  # words shown on each side of the one in question


def plain(text: str) -> str:
    """Users' text must not drive the terminal."""
    return _CONTROL.sub(lambda match: f"\\x{ord(match[0]):02x}", text)


def paint(text: str, style: str = "") -> str:
    coloured = style and sys.stdout.isatty() and not os.environ.get("NO_COLOR")
    if coloured and os.environ.get("TERM") != "dumb":
        return f"\x1b[{_STYLES[style]}m{plain(text)}\x1b[0m"
    return plain(text)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def sentence_line(sentence: dict[str, Any], reach: int = _REACH) -> str:
    words, at = sentence["words"], sentence["at"]
    left = ["…"] * (at > reach) + words[max(at - reach, 0) : at]
    right = words[at + 1 : at + reach + 1] + ["…"] * (len(words) > at + reach + 1)
    return " ".join([*map(plain, left), paint(f"[{words[at]}]", "word"), *map(plain, right)])


def rule_line(rule: dict[str, Any]) -> str:
    place = f"{os.path.basename(rule['file'])}:{rule['line']}"
    lines = rule["text"].splitlines()
    if any("#" in line for line in lines[:-1]):  # a comment would seem to swallow the next line
        lines = [" ⏎ ".join(lines)]
    return f"{paint(place, 'dim')}  {plain(' '.join(' '.join(lines).split()))}"


def cohort_title(place: int | None) -> str:
    return f"cohort {place}:" if place else "added cohort:"


def link_lines(links: dict[str, Any]) -> list[str]:
    """A line for the parent and for each relation that `Text.describe_links` gives."""

    def end(mention: dict[str, Any]) -> str:
        if mention["cohort"] is None and mention["word"] in _NO_WORDS:
            return _NO_WORDS[mention["word"]]
        return f'"{mention["word"]}"' + (f" (cohort {mention['cohort']})" if mention["cohort"] else "")

    lines = [f"parent: {end(links['parent'])}"] if links["parent"] else []
    return lines + [f"relation {relation['name']}: {end(relation)}" for relation in links["relations"]]


def print_json(result: dict[str, Any]) -> None:
    print(json.dumps({"version": 1, **result}, ensure_ascii=False))
