import gzip
import lzma
import pickle
import random
import re
import signal
import unicodedata
from concurrent.futures import ThreadPoolExecutor

import pytest

from fomacg_py.analyzer import load_analyzer
from fomacg_py.base.errors import InputError, LimitError, StreamError

CAT = "^cat/cat<n><sg>$"


def run(session, *chunks):
    return b"".join([*map(session.feed, chunks), session.finish()]).decode()


@pytest.mark.parametrize(
    ("text", "stream"),
    [
        ("", ""),
        ("walks", "^walks/walk<n><pl>$"),
        ("walk", "^walk/walk<n><sg>/walk<v><inf>$"),
        ("catsup", "^catsup/*catsup$"),
        ("cat·s", "^cat·s/*cat·s$"),
        ("cat's", "^cat's/cat<n><sg>+'s<gen>$"),
        ("relearnt", "^relearnt/relearn<v><past>$"),
        ("looked up", "^looked up/look<v><past># up$"),
        ("in front of", "^in front of/in front of<pr>$"),
        ("in front off", "^in/in<pr>$ ^front/front<n><sg>$ ^off/*off$"),
        ("in\nfront", "^in/in<pr>$\n^front/front<n><sg>$"),
        ("Cats CATS cAts", "^Cats/Cat<n><pl>$ ^CATS/CAT<n><pl>$ ^cAts/cat<n><pl>$"),
        ("paris PARIS", "^paris/*paris$ ^PARIS/PARIS<np>$"),
        ("3.5.cat", "^3.5/3.5<num>$^./.<sent>$" + CAT),
        ("l'cat-ci", f"^l'/le<det>$ {CAT} ^-ci/ci<det>$"),
        ("a dog color", "^a/a<det>$ ^dog/*dog$ ^color/*color$"),
        (" \tcat  \n\n", f" \t{CAT}  \n\n"),
        ("[cat]^$\\@<>{}/", f"\\[{CAT}\\]\\^\\$\\\\\\@\\<\\>\\{{\\}}\\/"),
        ("and/or", "^and\\/or/and\\/or<n><sg>$"),
        ("ca\u00adt", CAT),
        ("😀𐐀\0cat", "😀^𐐀/*𐐀$\0" + CAT),
        ("CAFE\u0301", "^CAFÉ/CAFÉ<n><sg>$"),
        ("c\0a\0t\0", "^c/*c$\0^a/a<det>$\0^t/*t$\0"),
    ],
)
def test_raw_text(small, text, stream):
    assert small.analyze(text) == stream


def test_dictionary_case(small):
    assert small.analyze("CATS PARIS", dictionary_case=True) == "^CATS/cat<n><pl>$ ^PARIS/Paris<np>$"


def test_lookup(small):
    assert small.lookup("Walk") == ["Walk<n><sg>", "Walk<v><inf>"]
    assert small.lookup("cafe\u0301") == ["café<n><sg>"]
    assert small.lookup("walk.") == small.lookup("") == []


@pytest.mark.parametrize(
    ("text", "stream"),
    [
        ("[<b>\\]e\u0301\r\n]cat\\$", f"[<b>\\]e\u0301\r\n]{CAT}\\$"),
        ("in[\n]front[x]of cat", f"^in front of/in front of<pr>$[\n][x] {CAT}"),
        ("[[t:b]]cat[[/]][]", f"[[t:b]]{CAT}[[/]][]"),
    ],
)
def test_deformatted(small, text, stream):
    assert small.analyze(text, deformatted=True) == stream


@pytest.mark.parametrize("deformatted", [False, True])
def test_chunks_make_no_difference(small, deformatted):
    data = "\ufeffIn front[a\\]]of cafe\u0301s\r\n3.5 l'cat looked [[b]]up \\[in front".encode()
    session = small.session(deformatted=deformatted)
    whole = run(session, data)
    assert "^cafés/café<n><pl>$" in whole
    assert run(session, *(data[at : at + 1] for at in range(len(data)))) == whole
    for at in range(len(data)):
        assert run(session, data[:at], data[at:]) == whole


def test_a_line_goes_out_once_it_is_read(small):
    assert small.session().feed(b"cat\n").decode() == CAT + "\n"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_text_as_people_save_it(small, encoding):
    saved = "café cat\r\nwalks\r".encode(encoding)
    assert run(small.session(), saved) == small.analyze("café cat\nwalks\n")


def test_named_encoding(small):
    assert run(small.session(encoding="cp1252"), b"caf\xe9") == "^café/café<n><sg>$"
    with pytest.raises(InputError, match="not a known text encoding"):
        small.session(encoding="klingon")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"cat\ncat\xff cat", "in:2:4: byte 0xff is not valid utf-8.*--encoding"),
        (b"cat\ncat\xc3", "in:2:4: byte 0xc3"),
        (b"cat\ncat$ cat", r"in:2:4: \$ is not escaped"),
        (b"cat\ncat[x", "in:2:5: the input ends inside a superblank"),
        (b"cat\ncat\\", "in:2:4: the input ends after a backslash"),
    ],
)
def test_a_fault_loses_nothing_before_it(small, data, message):
    session, output = small.session(deformatted=True, name="in"), b""
    with pytest.raises(StreamError, match=message) as caught:
        output += session.feed(data)
        session.finish()
    assert (output + caught.value.output).decode() == f"{CAT}\n{CAT}"


def test_a_bad_request_spoils_no_other(small):
    errors = []
    session = small.session(deformatted=True, null_flush=True, on_error=errors.append)
    assert session.feed(b"in\0") == b"^in/in<pr>$\0"
    assert run(session, b"cat\xff x", b" y\0[open\0\0cat\0") == f"{CAT}\0\0\0{CAT}\0"
    assert [re.search(r"request \d", str(error))[0] for error in errors] == ["request 2", "request 3"]


def test_a_run_of_letters_is_cut_at_the_limit(small):
    assert small.analyze("x" * 2500) == "".join(f"^{'x' * n}/*{'x' * n}$" for n in (1024, 1024, 452))


def test_the_memory_of_words_can_fill_up(small):
    generator = random.Random(1)
    numbers = [str(generator.getrandbits(200)) for _ in range(25_000)]
    assert small.analyze(" cat ".join(numbers)) == f" {CAT} ".join(f"^{n}/{n}<num>$" for n in numbers)


def test_the_memory_of_moves_can_fill_up(small):
    starts = ["c", "ca", "caf", "f", "fr", "fro", "w", "wa", "wal", "l", "le", "lea", "P", "Pa", "Par"]
    words = [start + chr(code) for start in starts for code in range(0x4E00, 0x4E00 + 20_000)]
    assert small.analyze(" cat ".join(words)) == f" {CAT} ".join(f"^{word}/*{word}$" for word in words)


@pytest.mark.parametrize("pattern", ["[A-Za-z]+", "[A-Za-z]+ing"])
def test_capitals_in_a_pattern_do_not_explode(build, dix, pattern):
    analyzer = build(dix(f'<e><re>{pattern}</re><p><l/><r><s n="n"/></r></p></e>'))
    word = "WALK" * 20 + "ING"
    assert analyzer.analyze(word) == f"^{word}/{word}<n>$"


def test_too_many_readings_are_refused(build):
    analyzer = build("0\t0\ta\tx\n0\t0\ta\ty\n0\n")
    assert len(analyzer.lookup("a" * 12)) == 4096
    with pytest.raises(LimitError, match="the word 'a{40}'.*16,384 paths"):
        analyzer.analyze("a" * 40)


@pytest.mark.parametrize("word", ["é", "ệ", "한", "\u095b", "\u1f71"])
@pytest.mark.parametrize("form", ["NFD", "NFC", None])
def test_any_spelling_of_an_accent_finds_any_other(build, dix, word, form):
    lemma = unicodedata.normalize(form, word) if form else word
    seams = "".join(f"<i>{character}</i><p><l/><r>-</r></p>" for character in lemma)
    analyzer = build(dix(f"<e>{seams}</e>"))
    for text in (word, unicodedata.normalize("NFD", word), unicodedata.normalize("NFC", word)):
        assert analyzer.analyze(text).endswith(f"/{'-'.join(lemma)}-$")
    assert analyzer.generate("-".join(lemma) + "-") == [lemma]


def test_threads_and_pickles(small_file):
    analyzer = load_analyzer(small_file)
    texts = [f"{n} cats walked in front of Paris. " * 200 for n in range(16)]
    copy = pickle.loads(pickle.dumps(analyzer))
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(analyzer.analyze, texts)) == list(map(copy.analyze, texts))


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs interval timers")
def test_a_signal_stops_a_long_call(small):
    seen = []
    previous = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        session, data = (
            small.session(guess=lambda form: seen.append(form) or ()),
            b"cat " * 5_000_000 + b"end",
        )
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.01)
        with pytest.raises(KeyboardInterrupt):
            run(session, data)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
    assert not seen


def test_guesses_are_marked_and_renamed(model):
    from fomacg_py.analyzer import build_analyzer

    analyzer = build_analyzer(model, tag_map={"V": ["vblex"]})
    guess = pickle.loads(pickle.dumps(analyzer.guesser(model, entries=1)))
    assert analyzer.analyze("gelacht gekracht 12", guess=guess) == (
        "^gelacht/lachen<vblex><PTCP>$ ^gekracht/krachen<vblex><PTCP><guess>$ ^12/*12$"
    )


def test_guessed_lemmas_take_the_capitals_of_the_word(small):
    def guess(form):
        return ["wug<n>", "Wug<n>"]

    assert small.analyze("Wugs WUGS", guess=guess) == "^Wugs/Wug<n>$ ^WUGS/WUG<n>$"
    assert small.analyze("WUGS", guess=guess, dictionary_case=True) == "^WUGS/wug<n>/Wug<n>$"


@pytest.mark.parametrize("compress", [gzip.compress, lzma.compress])
def test_compressed_text_is_named_as_such(small, compress):
    with pytest.raises(StreamError, match="in:1: this is a compressed file") as caught:
        small.session(name="in").feed(compress(b"cat"))
    assert caught.value.output == b""
