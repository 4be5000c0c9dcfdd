import gzip
import io
import itertools
import lzma
import multiprocessing
import pickle
import signal
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest

from fomacg_py import (
    Cohort,
    Grammar,
    Hit,
    InputError,
    Reading,
    StreamError,
    format_cohorts,
    load_grammar,
    read_cohorts,
)

IN = "^a/a<det>$ ^rôle/rôle<v>/rôle<n>$^./.<sent>$\n"
OUT = "^a/a<det>$ ^rôle/rôle<n>$^./.<sent>$\n"


def test_text_bytes_and_pieces(grammar, tmp_path):
    path = tmp_path / "in"
    path.write_bytes(IN.encode())
    assert grammar.apply(IN * 3000) == OUT * 3000
    assert grammar.apply(IN.encode()) == OUT.encode()
    for source in (IN, IN.encode(), path, io.StringIO(IN), io.BytesIO(IN.encode()), iter(IN)):
        assert b"".join(grammar.apply_stream(source)) == OUT.encode()


def test_files_are_whole_or_absent(grammar, tmp_path):
    source, target = tmp_path / "in.gz", tmp_path / "out.xz"
    source.write_bytes(gzip.compress(IN.encode()))
    grammar.apply_file(str(source), target)
    source.write_bytes(gzip.compress(IN.encode() + b"^cut"))
    with pytest.raises(StreamError, match="in.gz:2"):
        grammar.apply_file(source, target)
    assert lzma.decompress(target.read_bytes()) == OUT.encode()
    with pytest.raises(InputError, match="absent: cannot read"):
        grammar.apply_file(tmp_path / "absent", target)
    with pytest.raises(InputError, match="cannot write"):
        grammar.apply_file(source, tmp_path / "no" / "out")


def test_endless_input_is_taken_lazily(grammar):
    assert next(grammar.apply_stream(itertools.repeat(IN))) == OUT.encode()
    assert format_cohorts(next(grammar.windows(itertools.repeat(IN)))) == OUT
    endless = grammar.apply_cohorts(itertools.cycle(read_cohorts(IN)))
    assert format_cohorts(itertools.islice(endless, 6)) == OUT * 2
    assert grammar.apply(IN) == OUT  # the sessions that were left midway are not used again


def test_a_nul_gives_the_window_without_more_input(grammar):
    for request in (IN, "^a/a<det>$"):
        pieces = iter([request + "\0", "unread"])
        assert next(grammar.windows(pieces))[0].wordform == "a"
        assert list(pieces) == ["unread"]


def test_the_trace(grammar):
    text = IN + "^oh/oh<ij>$ ^we/we<prn>$ ^go/go<v>$"
    first, second = grammar.windows(text, trace=True)
    hit = Hit("SELECT", 3, "noun", "small.rlx")
    assert first[1].readings == (Reading("rôle", ["n"], trace=[hit]),)
    assert first[1].removed_readings == (Reading("rôle", ["v"], trace=[hit]),)
    assert [cohort.removed for cohort in second] == [True, False, False]
    assert Hit("ADD", 6, "finite", "small.rlx") in second[2].readings[0].trace
    assert format_cohorts(first + second, warn=lambda _: None) == grammar.apply(text, trace=True)
    assert list(grammar.apply_cohorts(read_cohorts(text), trace=True)) == first + second
    assert format_cohorts(grammar.apply_cohorts(read_cohorts(text))) == grammar.apply(text)


def test_removed_readings_of_the_input_are_kept(grammar):
    cohorts = [Cohort("a", [Reading("a", ["det"])], removed_readings=[Reading("a", ["x"])])]
    assert list(grammar.apply_cohorts(cohorts)) == cohorts


def test_a_fault_loses_nothing_and_spoils_nothing(grammar):
    with pytest.raises(StreamError, match="mine:3001") as caught:
        grammar.apply(IN * 3000 + "^cut", name="mine")
    assert pickle.loads(pickle.dumps(caught.value)).output == OUT.encode() * 3000
    for results, expected in (
        (grammar.apply_stream(IN + "^cut"), OUT.encode()),
        (map(format_cohorts, grammar.windows(IN + "^cut")), OUT),
    ):
        assert next(results) == expected
        with pytest.raises(StreamError, match="<input>:2"):
            next(results)
    cohorts = grammar.apply_cohorts([Cohort("a"), Cohort("\ud800")])
    assert next(cohorts) == Cohort("a")
    with pytest.raises(StreamError, match="cohort 2"):
        next(cohorts)
    assert grammar.apply(IN) == OUT


def test_sessions_are_reused_for_equal_options(grammar, monkeypatch):
    made, session = [], Grammar.session
    monkeypatch.setattr(Grammar, "session", lambda *a, **k: made.append(k) or session(*a, **k))
    for _ in range(20):
        assert grammar.apply(IN) == OUT
        assert grammar.apply(IN, rules=[4]) == IN
        warnings = []
        grammar.apply("^a\0", null_flush=True, warn=warnings.append)
        assert len(warnings) == 1
    assert len(made) == 3


def test_threads_share_a_grammar(grammar):
    def call(number):
        return grammar.apply(f"[{number}]{IN}", soft_limit=100 + number % 7) == f"[{number}]{OUT}"

    with ThreadPoolExecutor(8) as pool:
        assert all(pool.map(call, range(2000)))


def test_processes_are_sent_a_grammar(grammar):
    grammar.apply(IN)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert pool.submit(grammar.apply, IN).result() == OUT
    window = next(grammar.windows(IN, trace=True))
    assert pickle.loads(pickle.dumps(window)) == window


def test_a_saved_grammar(grammar, tmp_path):
    grammar.save(tmp_path / "small.fcg")
    assert load_grammar(tmp_path / "small.fcg").apply(IN) == OUT


def test_ctrl_c_stops_a_call(grammar):
    warnings = []

    def interrupt(message):
        warnings.append(message)
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.001)

    previous = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            grammar.apply("^a/a$" * 600 + IN * 500_000 + "^a/a$" * 600, warn=interrupt)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
    assert len(warnings) == 1  # the overlong window at the end was never reached
    assert grammar.apply(IN) == OUT


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda g: g.apply(Path("in")), "apply_file"),
        (lambda g: g.apply(IN, trace="no"), "trace must be bool"),
        (lambda g: g.apply(IN, windows=True), "windows must be int"),
        (lambda g: g.apply(IN, without="sleep"), "without must be a list of str"),
        (lambda g: g.apply(IN, sections="1"), "sections must be int or None or a list of int"),
        (lambda g: g.apply(IN, warn=None), "warn a function"),
        (lambda g: g.apply_stream(None), "not NoneType"),
        (lambda g: list(g.apply_stream([Cohort("a")])), "str or bytes, not Cohort"),
        (lambda g: g.apply_cohorts(IN), "iterable of Cohort"),
        (lambda g: list(g.apply_cohorts(["a"])), "must be a Cohort"),
        (lambda g: Reading("a", "n"), "tags must be a list of str"),
        (lambda g: Cohort("a", ["a<n>"]), "must be a Reading"),
    ],
)
def test_wrong_types(grammar, call, message):
    with pytest.raises(TypeError, match=message):
        call(grammar)


def test_wrong_options_are_refused_before_any_input_is_read(grammar):
    with pytest.raises(InputError, match="'tarce' is not an option"):
        grammar.apply_stream(IN, tarce=True)


def test_a_stream_in_the_wrong_format_gets_a_warning(grammar):
    visl, heard = '"<a>"\n\t"a" n\n', []
    assert grammar.apply(visl, warn=heard.append) == visl
    assert b"".join(grammar.apply_stream(visl, warn=heard.append)) == visl.encode()
    assert list(grammar.windows("^a/a<n>$\n", stream="visl", warn=heard.append)) == []
    grammar.apply(visl, stream="visl", warn=heard.append)
    assert ["looks like the VISL" in message for message in heard] == [True, True, False]
