"""Small worked examples, in a short notation for the VISL stream.

`dog/n,sg/v>4` is the word "dog", with the readings `n sg` and `v`, whose parent is the fourth word.
A word without a slash has one reading without tags, and `dog/-` has no reading. A full stop ends a sentence,
and `|` only starts the numbers again.
"""

import re

import pytest
from peers import cg3, cg3_version
from random_options import flags_for

from fomacg_py import compile_grammar

_HEAD = 'DELIMITERS = "<.>" ;\n'


def as_stream(short):
    lines, number = [], 0
    for word in short.split():
        if word == "|":
            number = 0
            continue
        word, _, parent = word.partition(">")
        form, *readings = word.split("/")
        number += 1
        edge = [f"#{number}->{parent}"] if parent else []
        lines.append(f'"<{form}>"')
        for reading in readings or [""]:
            if reading != "-":
                lines.append("\t" + " ".join([f'"{form}"', *filter(None, reading.split(",")), *edge]))
        if form == ".":
            number = 0
    return "\n".join(lines) + "\n"


def as_short(stream):
    words = []
    for form, body in re.findall(r'(?m)^"<(.*)>"\n((?:\t.*\n)*)', stream):
        edge = re.search(r"#(\d+)->(\d+)", body)
        readings = [",".join(line.split()[1:]) for line in re.sub(r"#\d+->\d+", "", body).splitlines()]
        word = form if readings == [""] else "/".join([form, *(readings or ["-"])])
        words.append(f"{word}>{edge[2]}" if edge and edge[1] != edge[2] else word)
    return " ".join(words)


@pytest.fixture(params=["fomacg", "CG-3"])
def run(request, tmp_path):
    """`run(rules, text, **options)`, once on each engine."""
    if request.param == "CG-3" and cg3_version() < (1, 6, 7):
        pytest.skip("CG-3 1.6.7 is not installed")

    def apply(rules, text, **options):
        source = _HEAD + rules.replace("; ", ";\n") + "\n"
        if request.param == "CG-3":
            return as_short(cg3(tmp_path, source, as_stream(text), "visl", flags_for(options, "visl")))
        grammar = compile_grammar(source, warn=len)
        return as_short(grammar.apply(as_stream(text), stream="visl", warn=len, **options))

    return apply
