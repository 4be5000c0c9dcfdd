import random
import shutil
import subprocess
from pathlib import Path

import pytest

from fomacg_py.grammar.model import Action, RuleFlag, Tag, TagSet, Test


class Numbering:
    """Numbers objects in the order first met, so that equal models get equal descriptions."""

    def __init__(self):
        self.numbers = {}
        self.pending = []

    def __call__(self, value):
        if isinstance(value, tuple | list):
            return tuple(map(self, value))
        if isinstance(value, Tag):
            parts = value.key, value.value, value.named_set, value.slots
            return (
                value.text,
                value.flags,
                value.rank,
                value.pattern,
                value.comparison,
                value.context,
                self(parts),
            )
        if isinstance(value, Test):
            parts = value.target, value.barrier, value.careful_barrier, value.alternatives, value.link
            parts += (value.relation,)
            template = value.template and self.number(value.template)
            return value.position, value.offset, value.subreading, value.jump, self(parts), template
        return self.number(value) if isinstance(value, TagSet) else value

    def number(self, thing):
        if thing not in self.numbers:
            self.numbers[thing] = f"#{len(self.numbers)}"
            self.pending.append(thing)
        return self.numbers[thing]

    def definitions(self):
        while self.pending:
            thing = self.pending.pop()
            if isinstance(thing, TagSet):
                parts = thing.members, thing.operands, thing.operators, thing.unify, thing.matches_all
                yield self.numbers[thing], self(parts)
            else:
                yield self.numbers[thing], self(thing)


def describe_model(model, lines=True):
    """All that a model means, with its orders and the identity of its sets, as a list of plain values."""
    name = Numbering()
    merges = any(rule.action is Action.MERGECOHORTS for rule in model.all_rules())  # 1.3.9 does not mark it
    facts = [
        (model.mapping_prefix, model.subreadings_left_to_right, model.ordered),
        (model.addcohort_attach, model.uses_dependencies, model.uses_relations or merges),
        (model.arguments.split(), model.override_arguments.split(), sorted(model.anchors.items())),
        name((model.delimiters, model.soft_delimiters, model.text_delimiters)),
        name((model.parentheses, model.reopen_mappings)),
    ]
    for rule in model.all_rules():
        flags = rule.flags & ~RuleFlag.KEEPORDER  # CG-3 adds it when it compiles
        head = rule.line if lines else 0, rule.number, rule.name, rule.action, rule.section, rule.subreading
        sets = rule.wordform, rule.target, rule.tags, rule.other_tags, rule.spot
        sets += rule.children, rule.destination_children, rule.destination, rule.destination_tests
        facts.append((head, flags, name(sets), name((rule.tests, rule.merge_tests)), len(rule.rules)))
        facts += name.definitions()
    return facts + list(name.definitions())


@pytest.fixture
def describe():
    return describe_model


@pytest.fixture
def data():
    return Path(__file__).parent / "data"


@pytest.fixture
def cg_comp(tmp_path):
    """Compiles source with CG-3, and returns the binary's path."""
    program = shutil.which("cg-comp")
    if program is None:
        pytest.skip("CG-3's cg-comp is not installed")

    def compile_source(text):
        source, binary = tmp_path / "peer.cg3", tmp_path / "peer.bin"
        source.write_text(text, encoding="utf-8")
        subprocess.run([program, source, binary], check=True, capture_output=True, timeout=60)
        return binary

    return compile_source


def random_source(seed):
    """A grammar over few tags, so that its sets often fold, overlap and collide."""
    rng = random.Random(seed)
    names = []

    def tag():
        return rng.choice([*"abcdefg", *"abcd", '"x"', '"<y>"', '"z.*"r', "<W>3>", "^h", "^a", "*"])

    def composite():
        return f"({' '.join(tag() for _ in range(rng.choice((1, 1, 2, 2, 3, 4))))})"

    def expression():
        parts = [rng.choice(names) if names and rng.random() < 0.6 else composite()]
        for _ in range(rng.choice((0, 0, 1, 2))):
            parts += [rng.choice(("OR", "OR", "|", "+", "-", "^")), expression()]
        return " ".join(parts[:7])

    def test(depth=0):
        if depth < 2 and rng.random() < 0.15:
            text = f"({test(depth + 1)}) OR ({test(depth + 1)})"
        else:
            position = rng.choice(("1", "-1", "*1", "-2**", "0C", "@1", "1f", "*-1Cf", "0/1", "1*W", "1X"))
            text = f"{rng.choice(('', '', 'NOT ', 'NEGATE '))}{position} {expression()}"
            text += f" BARRIER {expression()}" * (rng.random() < 0.3)
        return text + (f" LINK {test(depth + 1)}" if depth < 3 and rng.random() < 0.3 else "")

    lines = []
    for number in range(12):
        members = " ".join(rng.choice((tag, composite))() for _ in range(rng.randint(1, 5)))
        lines.append(f"LIST S{number} = {members} ;" if number % 2 else f"SET S{number} = {expression()} ;")
        names += [f"S{number}", f"S{number}", f"$$S{number}"] if number % 2 else [f"S{number}"]
    for _ in range(12):
        head = rng.choice(("SELECT", "REMOVE SAFE", '"<w>" IFF', "SECTION\nMAP (@c b a)", "ADD:n (b c a)"))
        target = expression()
        if rng.random() < 0.3:
            target = f"{rng.choice(names)} {rng.choice(('∩', '∆', chr(92)))} {rng.choice(names)} OR {target}"
        lines.append(f"{head} {target} " + " ".join(f"({test()})" for _ in range(rng.randint(0, 3))) + " ;")
    return "\n".join(lines) + "\n"


@pytest.fixture
def random_grammar():
    return random_source
