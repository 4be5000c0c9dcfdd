from collections import Counter

from fomacg_py.api.loading import compile_grammar
from fomacg_py.base.errors import FomacgError
from fomacg_py.checks import check_grammar

OTHERS = [
    "SUBSTITUTE (a) (b) TARGET A",
    "SUBSTITUTE (c) (*) TARGET C",
    'SUBSTITUTE ("y") ("x") TARGET B',
    "UNMAP UNSAFE Mapped",
    "PROTECT B",
    "RESTORE (a) TARGET B",
    "REMCOHORT Both",
    "DELIMIT Both",
    "REMOVE $$AB (1 $$AB)",
]


def lines_that_fire(grammar, text):
    windows = grammar.windows(text, trace=True, max_runs=4, warn=lambda _: None)
    readings = [
        each for window in windows for cohort in window for each in cohort.readings + cohort.removed_readings
    ]
    return {hit.line for each in readings for level in (each, *each.subreadings) for hit in level.trace}


def random_grammar(maker):
    """Heads and tests come from small pools, so that rules often overlap."""
    heads = [maker.head() for _ in range(3)]
    tests = [f"({maker.choice([maker.chain(), maker.step(2)])})" for _ in range(4)]
    lines = [maker.sets]
    for _ in range(9):
        if maker.random() < 0.15:
            lines.append("SECTION")
        head = maker.choice(OTHERS if maker.random() < 0.05 else heads)
        lines.append(f"{head} {' '.join(maker.sample(tests, maker.choice([0, 1, 1, 2, 2, 3])))} ;")
    return "\n".join(lines)


def test_no_rule_called_dead_ever_fires(maker):
    rounds, proved, fired = maker.rounds or 60, Counter(), 0
    for _ in range(rounds):
        source = random_grammar(maker)
        grammar = compile_grammar(source, warn=lambda _: None)
        dead = [finding for finding in check_grammar(grammar, effort=20_000).findings if finding.dead]
        try:
            lines = lines_that_fire(grammar, "".join(f"{maker.sentence()} ^./.<sent>$" for _ in range(80)))
        except FomacgError:  # a rule loops
            continue
        assert not [finding for finding in dead if finding.line in lines], source
        proved.update(finding.kind for finding in dead)
        fired += len(lines)
    assert min(proved[kind] for kind in ("contradiction", "pre-empted", "duplicate")) > rounds / 20, proved
    assert fired > 2 * rounds
