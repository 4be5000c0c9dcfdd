"""Several threads give the output, the warnings and the faults of one."""

import gc
import os
import threading

import pytest
from fuzzing import outcome
from random_cg import CG2, CG3, RECENT, Generator
from random_edges import EdgeGenerator

from fomacg_py import GrammarError, StreamError, compile_grammar
from fomacg_py.runner.compiled import image_of
from fomacg_py.runner.options import settle
from fomacg_py.runner.plan import can_relay
from fomacg_py.runner.relay import Relay
from fomacg_py.runner.workers import Workers

ROUNDS = int(os.environ.get("FOMACG_FUZZ_ROUNDS", "40"))
RULES = 'DELIMITERS = "<.>" ; SELECT (n) IF (-1 (det)) ;'
SENTENCE = b"^a/a<det>$ ^run/run<v>/run<n>$^./.<sent>$\n"


def relay(grammar, block_size, warn=len, run_in=200, **options):
    image = image_of(grammar)
    settled = settle(image, {"jobs": 3, **options})
    return Relay(image, settled, warn=warn, block_size=block_size, run_in=run_in)


@pytest.mark.parametrize(
    ("generator", "forced", "plain"),
    [
        (Generator, [], False),
        (Generator, ["subreadings"], True),
        (Generator, ["spans", "variables"], True),
        (Generator, ["delimit", "spans", "attach"], True),
        (EdgeGenerator, ["setparent", "input_dependencies"], True),
        (EdgeGenerator, ["setparent", "move"], True),
    ],
)
def test_random_grammars(generator, forced, plain):
    relayed = 0
    for seed in range(ROUNDS):
        maker = generator(seed, CG2 + CG3 + RECENT)
        maker.on = maker.on - {"long_windows", "relations" * (seed % 4 > 0), "input_relations"} | set(forced)
        try:
            grammar = compile_grammar(maker.grammar(), warn=len)
        except GrammarError:
            continue
        options = {"stream": "visl" if seed % 2 else "apertium", "max_runs": 5, "trace": True}
        options.update(hard_limit=13 if seed % 5 == 0 else 500, soft_limit=11 if seed % 7 == 0 else 300)
        options["plain_subreadings"] = plain
        if can_relay(image_of(grammar), settle(image_of(grammar), options)):
            data = "".join(getattr(maker, options["stream"])() for _ in range(24)).encode()
            alone, shared = [], []
            session = relay(grammar, 20_000, shared.append, run_in=4000, **options)
            assert outcome(session, [data]) == outcome(
                grammar.session(warn=alone.append, **options), [data]
            ), seed
            assert shared == alone, seed
            relayed += session.relayed > 0
    assert relayed > ROUNDS // 4


def test_a_fault_is_named_at_its_place_after_all_that_came_before():
    grammar, data = compile_grammar(RULES), SENTENCE * 500 + b"^a\xff$" + SENTENCE * 100
    session = relay(grammar, 1000)
    with pytest.raises(StreamError, match=f"<input>:501: byte {len(SENTENCE) * 500 + 3}: ") as caught:
        session.feed(data + b"\0")
    assert session.relayed
    assert caught.value.output == grammar.apply(SENTENCE) * 500
    assert outcome(session, [SENTENCE]) == (grammar.apply(SENTENCE), True)


def test_plain_subreadings_ignore_earlier_tests():
    grammar = compile_grammar("REMOVE (a) IF (1 (pr)) ; REMOVE (b) IF (1/1 (pr)) ;")
    text = "^w/w<a>/w<b>$ ^del/de<pr>+el<det>$"
    assert grammar.apply(text) == text
    assert grammar.apply(text, plain_subreadings=True) == "^w/w<a>$ ^del/de<pr>+el<det>$"


def test_a_nul_brings_out_all_that_is_held():
    grammar = compile_grammar(RULES)
    session = grammar.session(jobs=2)
    assert session.feed(SENTENCE) == b""
    assert session.feed(b"\0") == grammar.apply(SENTENCE) + b"\0"


def test_a_variable_that_was_set_long_before_is_not_guessed():
    grammar = compile_grammar('DELIMITERS = "<.>" ; SETVARIABLE (x) (*) (k) ; REMOVE (v) IF (0 (VAR:x)) ;')
    data = b"^k/k<k>$" + SENTENCE * 500
    session = relay(grammar, 2000)
    assert outcome(session, [data]) == (grammar.apply(data), True)
    assert b"<v>" not in grammar.apply(data) and not session.relayed


def test_ids_that_come_late_count_from_the_start_of_the_stream():
    grammar = compile_grammar('DELIMITERS = "<.>" ; ADDRELATION (r) (k) TO (-1 (*)) ;')
    data = b'"<a>"\n\t"a" n\n"<.>"\n\t"." s\n' * 2000 + b'"<a>"\n\t"a" n\n"<k>"\n\t"k" k\n'
    session = relay(grammar, 4000, run_in=500, stream="visl")
    output, _ = outcome(session, [data])
    assert output == grammar.apply(data, stream="visl")
    assert b"ID:6002 R:r:6001" in output and session.relayed


def test_an_order_of_tests_keeps_a_grammar_on_one_thread():
    grammar = compile_grammar("REMOVE (a) IF (1 (pr)) (-1 (n)) ; REMOVE (b) IF (1/1 (pr)) ;")
    assert not isinstance(grammar.session(jobs=2), Relay)
    assert isinstance(grammar.session(jobs=2, plain_subreadings=True), Relay)


def test_threads_end_with_the_stream():
    before = set(threading.enumerate())
    session = relay(compile_grammar(RULES), 1000)
    session.feed(SENTENCE * 500)
    session.finish()
    assert session.relayed and set(threading.enumerate()) <= before


def test_threads_end_when_a_session_is_dropped_in_mid_stream():
    before = set(threading.enumerate())
    session = relay(compile_grammar(RULES), 1000)
    session.feed(SENTENCE * 500)
    session.position()
    started = set(threading.enumerate()) - before
    del session
    gc.collect()
    for thread in started:
        thread.join(30)
    assert started and not any(thread.is_alive() for thread in started)


def test_a_task_hands_its_error_to_the_one_who_waits():
    workers = Workers(2)
    with pytest.raises(ValueError, match="no number"):
        workers.start(int, "no number").wait()
    workers.stop()
