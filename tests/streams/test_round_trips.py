import random
from dataclasses import replace

import pytest

from fomacg_py import Cohort, Reading, StreamError, compile_grammar, convert, format_cohorts, read_cohorts

FORMATS = ("apertium", "visl", "jsonl")
AWKWARD = "ab*@#+/\\^$<>[]{}\"';:¬é語😀"
BLANKS = [
    " ",
    " ",
    "",
    "\n",
    "  ",
    ' "',
    ' "x" ',
    "\\$",
    "[<b>\n]",
    "[[/]] ",
    "[a\\]^b$]",
    "\r\n",
    '\n"<x>"\n',
]
TAGS = ["n", "v", "@SUBJ", "<sem>", "#1→2", "a/b", "$x", "\\", '"q r"', "W:0.5", "+x"]


def converted(text, *formats, **settings):
    for source, target in zip(formats, formats[1:], strict=False):
        text = "".join(convert(text, target, stream=source, warn=pytest.fail, **settings))
    return text


def form(rng):
    return "".join(rng.choices(AWKWARD, k=rng.randrange(1, 4))) + rng.choice(["", "", "z y"])


def reading(rng):
    levels = [Reading(form(rng), rng.sample(TAGS, rng.randrange(4))) for _ in range(rng.choice([1, 1, 2, 3]))]
    return replace(levels[0], subreadings=levels[1:])


def cohort(rng, text=""):
    return Cohort(
        form(rng),
        [reading(rng) for _ in range(rng.randrange(4))],
        static_tags=rng.sample(TAGS, rng.choice([0, 0, 2])),
        removed_readings=[reading(rng) for _ in range(rng.choice([0, 0, 1]))],
        wordbound=rng.choice(["", "", "[[t:b:1]]"]),
        text=text,
    )


def apertium_stream(rng):
    extras = ["\0", "[<STREAMCMD:SETVAR:a=b>]", "[<STREAMCMD:REMVAR:a>]", *BLANKS]
    return "".join(rng.choice(extras) + format_cohorts([cohort(rng, rng.choice(BLANKS))]) for _ in range(8))


def visl_stream(rng):
    commands = ["<STREAMCMD:FLUSH>\n", "<STREAMCMD:SETVAR:a=[b]>\n", "", "", "", "<p>\n", "\n"]
    commands.append('<STREAMCMD:IGNORE>\n"<x>"\n\t"x" n\n<STREAMCMD:RESUME>\n')
    texts = ["", "", "\n", "costs $5 [or ^less\n", "# a\n\n# b\n"]
    return "".join(
        rng.choice(commands) + format_cohorts([cohort(rng, rng.choice(texts))], "visl") for _ in range(8)
    )


@pytest.mark.parametrize("stream", FORMATS)
@pytest.mark.parametrize("left_to_right", [False, True])
def test_cohorts_come_back(stream, left_to_right):
    rng = random.Random(1)
    cohorts = [cohort(rng, "text\n") for _ in range(500)]
    text = format_cohorts(cohorts, stream, left_to_right=left_to_right, warn=pytest.fail)
    assert list(read_cohorts(text, left_to_right=left_to_right)) == cohorts


@pytest.mark.parametrize("seed", range(30))
def test_streams_come_back(seed):
    rng = random.Random(seed)
    text = apertium_stream(rng)
    assert converted(text, "apertium", "jsonl", "apertium") == text
    assert converted(text, "apertium", "visl", "apertium", exact_blanks=True) == text
    text = visl_stream(rng)
    assert converted(text, "visl", "jsonl", "visl") == text
    assert converted(text, "visl", "apertium", "visl") == text
    assert converted(text + "\0" + text, "visl", "jsonl", "visl") == text + "\0" + text


@pytest.mark.parametrize("seed", range(10))
def test_blanks_never_become_cohorts_or_readings(seed):
    text = apertium_stream(random.Random(seed))
    before, after = read_cohorts(text), read_cohorts(converted(text, "apertium", "visl"))
    assert [replace(c, text="") for c in after] == [replace(c, text="") for c in before]


@pytest.mark.parametrize("stream", FORMATS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_chunks_and_encodings_do_not_matter(stream, encoding):
    text = converted(apertium_stream(random.Random(5)), "apertium", stream)
    data = text.encode(encoding)
    pieces = (data[at : at + 1] for at in range(len(data)))
    assert "".join(convert(pieces, "jsonl", stream=stream)) == converted(text, stream, "jsonl")


def test_any_apertium_stream_that_is_read_comes_back_from_json():
    rng, read = random.Random(2), 0
    for _ in range(1500):
        text = "^" + "".join(rng.choices("ab<<>>//+#@\\¬ \n[]$^", k=rng.randrange(12))) + "$"
        try:
            middle = converted(text, "apertium", "jsonl")
        except StreamError:
            continue
        read += 1
        assert converted(middle, "jsonl", "apertium") == text
    assert read > 500


@pytest.mark.parametrize("direction", ["RTL", "LTR"])
def test_the_readers_agree_with_the_engine(direction):
    grammar = compile_grammar(f'DELIMITERS = "<.>" ; SUBREADINGS = {direction} ; SELECT (none) ;')
    text = "[[t]]^a\\/b<s>/c<n>+d<v># up/*e$ ^C++/C++<np>$[x]^f/<pre>g<n>$^h$\n"
    assert list(read_cohorts(text, left_to_right=direction == "LTR")) == next(grammar.windows(text))
    text = '"<a b>" s\n\t"c d" n\n\t\t"e" v\n\t""" q\ntext\n"<">"\n'
    assert list(read_cohorts(text)) == next(grammar.windows(text, stream="visl"))
