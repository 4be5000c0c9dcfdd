"""Several threads give the output, the warnings and the faults of one."""

import os
import threading

import pytest
from fuzzing import outcome
from random_cg import CG2, CG3, RECENT, Generator

from fomacg_py import GrammarError, StreamError, compile_grammar
from fomacg_py.runner import scouts
from fomacg_py.runner.compiled import image_of
from fomacg_py.runner.options import settle
from fomacg_py.runner.relay import Relay, can_relay

ROUNDS = int(os.environ.get("FOMACG_FUZZ_ROUNDS", "40"))
RULES = 'DELIMITERS = "<.>" ; SELECT (n) IF (-1 (det)) ;'
SENTENCE = b"^a/a<det>$ ^run/run<v>/run<n>$^./.<sent>$\n"


@pytest.fixture(autouse=True)
def eager_scouts(monkeypatch):
    """The anchor waits until the scouts have had their pick, so that small inputs reach them too."""
    take = scouts.Scouts.take

    def take_later(self):
        with self._changed:
            self._changed.wait_for(lambda: not self._threads or not self._choose(), 20)
        return take(self)

    monkeypatch.setattr(scouts.Scouts, "take", take_later)


def relay(grammar, block_size, warn=len, **options):
    image = image_of(grammar)
    return Relay(image, settle(image, {"jobs": 3, **options}), warn=warn, block_size=block_size)


@pytest.mark.parametrize(
    ("forced", "plain"),
    [
        ([], False),
        (["subreadings"], False),
        (["subreadings"], True),
        (["spans", "subreadings"], False),
        (["delimit", "spans"], False),
    ],
    ids=str,
)
def test_random_grammars(forced, plain):
    relayed = 0
    for seed in range(ROUNDS):
        maker = Generator(seed, [name for name in CG2 + CG3 + RECENT if name != "variables"])
        maker.on = maker.on - {"long_windows"} | set(forced)
        try:
            grammar = compile_grammar(maker.grammar(), warn=len)
        except GrammarError:
            continue
        options = {"stream": "visl" if seed % 2 else "apertium", "max_runs": 5, "trace": True}
        options.update(hard_limit=13 if seed % 5 == 0 else 500, soft_limit=11 if seed % 7 == 0 else 300)
        options["plain_subreadings"] = plain
        if can_relay(image_of(grammar), settle(image_of(grammar), options)):
            data = "".join(getattr(maker, options["stream"])() for _ in range(12)).encode()
            alone, shared = [], []
            session = relay(grammar, 2500, shared.append, **options)
            assert outcome(session, [data]) == outcome(
                grammar.session(warn=alone.append, **options), [data]
            ), seed
            assert shared == list(dict.fromkeys(alone)), seed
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


def test_variables_keep_a_grammar_on_one_thread():
    grammar = compile_grammar('DELIMITERS = "<.>" ; SETVARIABLE (x) (*) (det) ; REMOVE (v) IF (0 (VAR:x)) ;')
    assert not isinstance(grammar.session(jobs=2), Relay)


def test_threads_end_with_the_stream():
    before = set(threading.enumerate())
    session = relay(compile_grammar(RULES), 1000)
    session.feed(SENTENCE * 500)
    started = set(threading.enumerate()) - before
    session.finish()
    for thread in started:
        thread.join(20)
    assert len(started) == 2 and not any(thread.is_alive() for thread in started)
