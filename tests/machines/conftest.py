"""Random rules and windows over a few tags, so that tests often meet."""

import os
import random

import pytest

SETS = """DELIMITERS = "<.>" ;
LIST A = a ; LIST B = b ; LIST C = c ; LIST AB = a b ; LIST Both = (a c) ; SET OnlyB = B - C ;
LIST X = "x" ; LIST W = "<w>" ; LIST Edge = >>> <<< ; LIST Mapped = @p ; LIST Upper = "<[A-Z]>"r "Y"i ;
"""
NAMES = ["A", "B", "C"] * 3 + [
    "AB",
    "Both",
    "OnlyB",
    "X",
    "W",
    "Edge",
    "Mapped",
    "Upper",
    "(*)",
    "(>>>)",
    "(<<<)",
]


class Maker(random.Random):
    sets = SETS
    names = NAMES
    rounds = int(os.environ.get("FOMACG_FUZZ_ROUNDS", 0))

    def step(self, depth):
        if depth < 2 and self.random() < 0.08:
            return f"({self.chain(depth + 1)}) OR ({self.chain(depth + 1)})"
        scan = self.choice(["", "", "", "", "*", "*", "**", "@"])
        prefix = self.choice(["", "", "", "", "NOT ", "NOT ", "NEGATE "])
        position = f"{scan}{self.choice([-2, -1, -1, 0, 1, 1, 2])}{self.choice(['', '', 'C'])}"
        position += self.choice([""] * 20 + ["S", "/1", "/*", "/-1"])
        words = [prefix + position, self.choice(self.names)]
        for barrier in ("CBARRIER", "BARRIER"):
            if "*" in scan and self.random() < 0.25:
                words += [barrier, self.choice(self.names)]
        return " ".join(words)

    def chain(self, depth=0):
        return " LINK ".join(self.step(depth) for _ in range(self.choice([1, 1, 1, 1, 2, 2, 3])))

    def head(self):
        verb = self.choice(
            ["SELECT", "REMOVE"] * 4
            + ["IFF", "REMOVE UNSAFE", "SELECT SUB:1", "MAP (@p)", "MAP (@q @p c)", "ADD (b)", "ADD (@q)"]
            + ["REPLACE (c)", 'REPLACE ("x" a @p)']
        )
        return f"{self.choice([''] * 9 + [chr(34) + '<w>' + chr(34)])} {verb} {self.choice(self.names)}"

    def rule(self):
        tests = " ".join(f"({self.chain()})" for _ in range(self.choice([0, 1, 1, 1, 1, 2, 2])))
        return f"{self.head()} {tests} ;"

    def level(self):
        tags = self.sample("abcd", self.choice([1, 1, 2])) + ["@p"] * (self.random() < 0.05)
        return self.choice("xyz") + "".join(f"<{tag}>" for tag in sorted(tags, reverse=True))

    def cohort(self):
        count = self.choice([0, 1, 1, 1, 2, 2, 2, 2, 3, 3, 4])
        readings = [self.level() + ("+" + self.level()) * (self.random() < 0.1) for _ in range(count)]
        form = self.choice("wwvV") + "<a>" * (self.random() < 0.03)
        return "^" + "/".join([form, *dict.fromkeys(readings)]) + "$"

    def sentence(self):
        return " ".join(self.cohort() for _ in range(self.randint(1, 7)))


@pytest.fixture
def maker():
    return Maker(2014)
