from fomacg_py.api.loading import compile_grammar
from fomacg_py.base.errors import GrammarError, LimitError
from fomacg_py.machines import read_windows, rule_machines, run_with_pyfoma
from fomacg_py.machines.windows import contents, finished_windows
from fomacg_py.runner.compiled import image_of
from fomacg_py.runner.options import settle
from fomacg_py.runner.session import Session


def by_runner(grammar, text):
    image = image_of(grammar)
    session = Session(image, settle(image, {}), records=True)
    session.feed(text.encode())
    session.finish()
    (window,) = finished_windows(session, "@")
    return [contents(cohort) for cohort in window]


def test_pyfoma_gets_what_the_runner_gets(maker):
    rounds, built, changed = maker.rounds or 120, 0, 0
    for _ in range(rounds):
        rule = maker.rule()
        # Rules before any section run once.
        grammar = compile_grammar(maker.sets + rule, warn=lambda _: None)
        try:
            machines = rule_machines(grammar, 4, max_states=4000)
            assert machines.automaton.is_deterministic()
        except (GrammarError, LimitError):
            continue
        built += 1
        for _ in range(12):
            text = maker.sentence()
            (window,) = read_windows(grammar, text)
            symbols = machines.encode(window)
            (output,) = machines.transducer.generate(symbols, tokenize_outputs=True)
            result = machines.decode(window, output)
            assert [contents(cohort) for cohort in result] == by_runner(grammar, text), (rule, text)
            assert machines.accepts(window) == (output != symbols), (rule, text)
            changed += result != window
    assert built > 0.7 * rounds
    assert changed > 2 * rounds


def test_whole_grammars_agree_section_by_section(maker):
    for _ in range(maker.rounds // 20 or 6):
        rules = [rule for rule in (maker.rule() for _ in range(8)) if "/" not in rule and " ADD " not in rule]
        rules = [rule for rule in rules if "REPLACE" not in rule and "UNSAFE" not in rule]
        source = "\n".join([maker.sets, *rules[:1], "SECTION", *rules[1:4], "SECTION", *rules[4:]])
        text = "".join(f"{maker.sentence()} ^./.<sent>$" for _ in range(5))
        run = run_with_pyfoma(
            compile_grammar(source, warn=lambda _: None), text, seconds=600, max_states=2000
        )
        assert run.agrees, (source, text)
        assert (run.windows, run.rules + run.refused, run.unbuilt) == (5, len(rules), 0)
        assert run.cohorts_per_second == run.cohorts / run.seconds


def test_a_spent_budget_gives_no_figure():
    grammar = compile_grammar("REMOVE (v) IF (-1 (det)) ;")
    run = run_with_pyfoma(grammar, "^a/a<n>/a<v>$", seconds=0, build_seconds=0)
    assert (run.cohorts_per_second, run.agrees, run.windows, run.unbuilt) == (None, None, 0, 1)


def test_a_wrong_result_is_noticed(monkeypatch):
    monkeypatch.setattr("fomacg_py.machines.edits.remove", lambda cohort, targets: cohort)
    assert run_with_pyfoma(compile_grammar("REMOVE (v) ;"), "^a/a<n>/a<v>$").agrees is False
