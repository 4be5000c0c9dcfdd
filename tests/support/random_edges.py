"""Random grammars and streams with dependencies, relations and moved cohorts."""

from random_cg import BASEFORMS, TAGS, Generator

EDGES = [
    "input_dependencies", "input_relations", "setparent", "remparent", "switchparent", "relations", "move",
    "splitcohort", "copycohort", "withchild", "family_tests", "relation_tests", "sides", "quantifiers",
    "later_tests", "edge_flags", "new_cohorts",
]  # fmt: skip
NAMES = ["m", "n", "no"]
# The tag k keeps a rule that adds cohorts from going on for ever.
NO_NEW_COHORT = " (NOT 0*W (k)) (NOT 0 (k))"


class EdgeGenerator(Generator):
    def __init__(self, seed, features):
        super().__init__(seed, features)
        self.on |= {name for name in EDGES if self.rng.random() < 0.5}
        self.on -= {"long_windows"}

    def position(self):
        if self.has("family_tests", 0.35):
            text = self.pick("p", "p", "p*", "p**", "pp", "c", "c", "c*", "cc", "s", "s*")
        elif self.has("relation_tests", 0.15):
            text = f"r:{self.pick(*NAMES, '*', '/n.*/r')}"
        else:
            return super().position()
        side = self.pick("l", "r", "ll", "rr", "lll", "llr") * self.has("sides", 0.3)
        span = self.pick("W", "<", ">") * self.has("spans", 0.25)
        modifiers = "C" * self.has("careful", 0.15) + "S" * self.has("self", 0.2) + span + side
        return self.pick("ALL ", "NONE ") * self.has("quantifiers", 0.25) + modifiers + text

    def children(self, prefix=""):
        return f" {prefix}WITHCHILD {self.pick('(*)', self.composite())}" * self.has("withchild", 0.5)

    def destination(self):
        tests = [
            self.test(1)
            if self.rng.random() < 0.5
            else f"{self.pick('*1', '*-1', '1', '-1')} {self.tag_set()}"
        ]
        tests += [self.test(2) for _ in range(self.has("later_tests", 0.4))]
        if tests[0].startswith(("NOT", "NEGATE", "NONE")):
            tests[0] = "@0 (*)"
        return "".join(f" ({test})" for test in tests)

    def edge_action(self):
        """What stands before the target, and what after the tests."""
        flags = self.pick(" NEAREST", " ALLOWLOOP", " REVERSE", " SAFE", " NOPARENT") * self.has(
            "edge_flags", 0.4
        )
        verb = self.pick("ADD", "ADD", "SET", "REM")
        names = self.pick(f"RELATION{flags} ({self.pick(*NAMES)})", f"RELATIONS ({self.pick(*NAMES)}) (no)")
        side = self.pick("BEFORE", "AFTER")
        link = f" {self.pick('TO', 'TO', 'FROM')}{self.destination()}"
        arrows = self.pick(("", ""), ("1->2", "c->p"), ("c->p R:*", "2->1"))
        pieces = (
            f'"<s>" "{self.pick(*BASEFORMS)}" k {arrows[0]} "<t>" "x" k {self.pick("*", "a")} {arrows[1]}'
        )
        choices = {
            "setparent": (self.pick("SETPARENT", "SETPARENT", "SETCHILD") + flags, link),
            "remparent": ("REMPARENT", ""),
            "switchparent": (f"SWITCHPARENT{self.children()}", ""),
            "relations": (verb + names, link),
            "move": self.pick(
                (f"MOVE NOITERATE{self.children()}", f" {side}{self.children()}{self.destination()}"),
                ("SWITCH NOITERATE", f" WITH{self.destination()}"),
            ),
            "splitcohort": (f"SPLITCOHORT ({pieces})", " (NOT 0 (k))"),
            "copycohort": (
                "COPYCOHORT (k)" + f" EXCEPT ({self.pick(*TAGS)})" * self.pick(0, 1),
                f"{NO_NEW_COHORT} TO {side}{self.children()}{self.destination()} (NOT 0 (>>>))",
            ),
            "new_cohorts": self.pick(
                (f'ADDCOHORT ("<n>" "x" k *) {side}{self.children()}', NO_NEW_COHORT),
                (f"REMCOHORT{self.pick('', ' IGNORED' + self.children())}", " (1 (*))"),
                (
                    'MERGECOHORTS ("<m>" "y" k)',
                    f" (NOT 0 (k)) WITH ({self.pick('1', '-1', 'c')} {self.composite()})",
                ),
            ),
        }
        return self.pick(*[choice for name, choice in choices.items() if name in self.on] or [("", "")])

    def rule(self, nested=False):
        head, tail = self.edge_action()
        if not head or self.rng.random() < 0.4:
            return super().rule(nested)
        tests = "".join(f" ({self.test()})" for _ in range(self.pick(0, 0, 1, 1, 2)))
        return f"{head} {self.tag_set()}{tests}{tail} ;\n"

    def cohorts(self):
        """With `input_dependencies`, a few parents are missing or make loops."""
        cohorts = list(super().cohorts())
        start = 0
        for end, (wordform, _, _) in enumerate(cohorts):
            if wordform == ".":
                self.add_edge_tags(cohorts[start : end + 1], start)
                start = end + 1
        return cohorts

    def add_edge_tags(self, sentence, before):
        order = self.rng.sample(range(1, len(sentence) + 1), len(sentence))
        for number, (_, _, readings) in enumerate(sentence, 1):
            tags = []
            if self.has("input_dependencies", 0.95):
                parent = self.pick(0, *order[: order.index(number)] * 3)
                tags.append(f"#{number}->{self.rng.randrange(9) if self.rng.random() < 0.05 else parent}")
            if self.has("input_relations", 0.5):
                tags.append(f"ID:{before + number}")
                tags += [f"R:{self.pick(*NAMES)}:{max(1, before + self.rng.randrange(-2, 9))}"] * self.pick(
                    0, 1
                )
            for levels in readings:
                levels[0][1].extend(tags)

    def apertium(self):
        return super().apertium().replace("->", "→")
