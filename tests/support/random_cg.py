"""Seeded random grammars and streams. Each grammar draws a few features, so that they meet often."""

import random

TAGS = list("abcdef")
BASEFORMS = ["x", "y", "z", "xy", "Zx"]
WORDFORMS = ["p", "q", "r", "Pq", "QQ"]
MAPPINGS = ["@1", "@2", "@3"]

CG2 = [
    "iff", "map", "add", "replace", "sections", "wordform_rules", "careful", "scan", "deep_scan", "absolute",
    "not", "barrier", "link", "alternatives", "edges", "operators", "soft_delimiters", "long_windows",
    "odd_text", "joined", "mapped_input", "names",
]  # fmt: skip
CG3 = [
    "negate", "both_ways", "origin", "marks", "spans", "self", "templates", "subreadings", "patterns",
    "numbers", "failfast", "unify_tags", "unify_sets", "captures", "substitute", "append",
    "copy", "unmap", "delimit", "addcohort", "remcohort", "jump", "variables", "outer_sections",
    "parentheses", "unsafe", "delayed", "static", "meta", "attach", "bag", "iterate", "templates_placed",
]  # fmt: skip
# Debian's CG-3 1.3.9 lacks these, or gives them another meaning than 1.6.7 does.
RECENT = ["protect", "restore", "with", "mergecohorts", "spots", "bare_cohorts", "set_algebra"]


class Generator:
    def __init__(self, seed, features):
        self.rng = rng = random.Random(seed)
        share = rng.choice([0.2, 0.35, 0.6])
        self.on = {name for name in features if rng.random() < (0.7 if name in CG2[6:14] else share)}
        self.sets, self.templates = [], []
        if "jump" in self.on:  # CG-3 reads past its list of rules when a jump has none to go to
            self.on -= {"sections", "outer_sections"}

    def has(self, feature, chance=1.0):
        return feature in self.on and self.rng.random() < chance

    def pick(self, *options):
        return self.rng.choice(options)

    def tag(self):
        roll = self.rng.random()
        if self.has("patterns", 0.15):
            return self.pick(
                '"x.*"r', '"<[pq]+>"ri', '"ZX"i', '"<pq>"i', '".*y"r', "/^[ab]$/r", '"\\\\p{Lu}.*"r'
            )
        if self.has("numbers", 0.12):
            return self.pick("<W>2>", "<W<3>", "<W=2>", "<W=MAX>", "<W=MIN>", "<W!=1>", "<W>=2>")
        if self.has("variables", 0.08):
            return self.pick("VAR:u", "VAR:v", "VAR:u=a")
        if self.has("meta", 0.05):
            return "META:/-/r"
        if roll < 0.1:
            return f'"{self.pick(*BASEFORMS)}"'
        if roll < 0.16:
            return f'"<{self.pick(*WORDFORMS)}>"'
        if roll < 0.24 and self.on & {"map", "add", "mapped_input"}:
            return self.pick(*MAPPINGS)
        return self.pick(">>>", "<<<") if self.has("edges", 0.1) else self.pick(*TAGS)

    def composite(self):
        return f"({self.tag()} {self.tag()})" if self.rng.random() < 0.2 else f"({self.tag()})"

    def tag_set(self):
        if self.has("unify_tags", 0.25):
            return self.pick("$$U", "$$U", "$$V", f"$$U + {self.composite()}")
        if self.has("unify_sets", 0.2):
            return "&&W"
        if self.rng.random() < 0.07:
            return "(*)"
        first = self.pick(*self.sets) if self.sets and self.rng.random() < 0.4 else self.composite()
        if not self.has("operators", 0.25):
            return first
        operator = "^" if self.has("failfast", 0.3) else self.pick("OR", "|", "+", "-")
        return f"{first} {operator} {self.tag_set()}"

    def position(self):
        offset = self.pick(-2, -1, -1, -1, 0, 0, 1, 1, 1, 2, 3, -3, 5)
        star = "**" if self.has("deep_scan", 0.15) else "*" if self.has("scan", 0.3) else ""
        if star and not offset and not self.has("both_ways"):
            offset = 1
        if not star and offset and self.has("absolute", 0.08):
            star = "@"
        text = f"{star}{offset}" + "C" * self.has("careful", 0.25)
        if self.has("spans", 0.25):
            text += self.pick("W", "<", ">")
        if self.has("origin", 0.25):
            text += self.pick("o", "O", "O")
        if self.has("marks", 0.3):
            text += self.pick("x", "X")
        if self.has("delayed", 0.2):
            text += self.pick("D", "d")
        text += "S" * (star.startswith("*") and self.has("self", 0.3)) + "A" * self.has("attach", 0.05)
        if not star and self.has("bag", 0.08):
            text = "B"
        if self.has("subreadings", 0.25):
            text += "/" + self.pick("1", "-1", "*", "*", "0", "-2")
        return text

    def test(self, depth=0):
        negation = "NEGATE " * self.has("negate", 0.15)
        if depth < 2 and self.has("alternatives", 0.1):
            text = f"({self.test(depth + 1)}) OR ({self.test(depth + 1)})"
        elif self.templates and self.has("templates", 0.25):
            place = self.pick("1 ", "-1 ", "*1 ", "2 ") if self.has("templates_placed", 0.4) else ""
            text = f"{negation}{place}T:{self.pick(*self.templates)}"
        else:
            position = self.position()
            text = f"{negation}{'NOT ' * self.has('not', 0.2)}{position} {self.tag_set()}"
            if position.startswith("*"):
                text += f" CBARRIER {self.tag_set()}" * self.has("barrier", 0.15)
                text += f" BARRIER {self.tag_set()}" * self.has("barrier", 0.35)
        return f"{text} LINK {self.test(depth + 1)}" if depth < 4 and self.has("link", 0.3) else text

    def added(self, mappings=0.0):
        names = MAPPINGS if self.rng.random() < mappings else TAGS
        return " ".join(self.rng.sample(names, self.pick(1, 1, 2)))

    def action(self):
        """The keyword, and what stands between its flags and the target."""
        baseform = f'"{self.pick(*BASEFORMS)}"'
        spot = f" {self.pick('BEFORE', 'AFTER')} ({self.pick(*TAGS)})" * self.has("spots", 0.5)
        choices = {
            "iff": ("IFF", ""),
            "map": ("MAP", f"({self.added(0.8)}){spot}"),
            "add": ("ADD", f"({self.added(0.4)}){spot}"),
            "replace": ("REPLACE", f"({self.added(0.2)})"),
            "substitute": (
                "SUBSTITUTE",
                self.pick(f"({self.added()}) ({self.added(0.1)})", f'("x") ({baseform})'),
            ),
            "append": ("APPEND", f"({baseform} {self.added()})"),
            "copy": ("COPY", f"(k {self.added()})" + f" EXCEPT ({self.added()})" * self.pick(0, 1)),
            "unmap": ("UNMAP", ""),
            "protect": (self.pick("PROTECT", "PROTECT", "UNPROTECT"), ""),
            "restore": ("RESTORE", self.composite()),
            "delimit": ("DELIMIT", ""),
            "addcohort": ("ADDCOHORT", f'("<n>" {baseform} k) {self.pick("BEFORE", "AFTER")}'),
            "remcohort": ("REMCOHORT", ""),
            "mergecohorts": ("MERGECOHORTS", f'("<m>" {baseform} k)'),
            "variables": self.pick(("SETVARIABLE", f"({self.pick('u', 'v')}) (a)"), ("REMVARIABLE", "(u)")),
            "jump": ("JUMP", "(out)"),
            "with": ("WITH", ""),
        }
        allowed = [choice for name, choice in choices.items() if name in self.on]
        if allowed and self.rng.random() < 0.45:
            return self.pick(*allowed)
        return self.pick("SELECT", "REMOVE", "REMOVE"), ""

    def rule(self, nested=False):
        keyword, lists = self.action()
        target, flags = self.tag_set(), ""
        tests = "".join(f" ({self.test()})" for _ in range(self.pick(0, 1, 1, 1, 2, 2, 3)))
        if keyword in ("ADD", "MAP") and self.has("captures", 0.5):
            lists, target = self.pick("(VSTR:k$1)", "(VSTR:@%U$1)"), self.pick('("(.).*"r)', '("<.*(.)>"r a)')
        elif keyword in ("ADD", "MAP") and target == "$$U":
            lists = "$$U"
        if keyword == "REMOVE" and self.has("unsafe", 0.3):
            flags += " UNSAFE"
        if keyword in ("SELECT", "REMOVE") and self.has("delayed", 0.3):
            flags += " DELAYED"
        if keyword in ("SELECT", "REMOVE", "MAP") and self.has("iterate", 0.3):
            flags += " ITERATE" if keyword == "MAP" else self.pick(" NOITERATE", " REPEAT")
        if self.has("marks", 0.2):
            flags += " REMEMBERX"
        if self.has("parentheses", 0.3):
            flags += self.pick(" ENCL_INNER", " ENCL_OUTER", " ENCL_FINAL")
        if keyword in ("SELECT", "REMOVE", "ADD", "SUBSTITUTE") and self.has("subreadings", 0.2):
            flags += " SUB:" + self.pick("1", "-1", "*" if keyword in ("SELECT", "REMOVE") else "0")
        # The tag k keeps a rule that adds readings or cohorts from going on for ever.
        if keyword in ("COPY", "APPEND"):
            tests, lists = f"{tests} (NOT 0 (k))", lists.replace('" ', '" k ', 1)
        elif keyword == "ADDCOHORT":
            tests += " (NOT -1 (k)) (NOT 0 (k)) (NOT 1 (k))"
        elif keyword == "MERGECOHORTS":
            tests += f" WITH ({self.pick(1, -1)} {self.pick(*(f'({tag})' for tag in TAGS))})"
        elif keyword == "WITH":
            tests += " {\n" + "".join(self.rule(True) for _ in range(0 if nested else self.pick(1, 2))) + "}"
        wordform = f'"<{self.pick(*WORDFORMS)}>" ' * self.has("wordform_rules", 0.15)
        name = f":r{self.rng.randrange(9)}" * self.has("names", 0.4)
        return f"{wordform}{keyword}{name}{flags} {lists} {target}{tests} ;\n"

    def definitions(self):
        lines = ['DELIMITERS = "<.>" ;']
        lines += ['SOFT-DELIMITERS = "<r>" ;'] * self.has("soft_delimiters")
        lines += ['PARENTHESES = ("<Pq>" "<QQ>") ;'] * self.has("parentheses")
        lines += ["SUBREADINGS = LTR ;"] * self.has("subreadings", 0.3)
        lines += ['LIST U = a b (c d) ; LIST V = "x" "y" e ; SET W = (a) OR (b c) OR (d) ;']
        for number in range(self.pick(1, 2, 4)):
            members = [self.composite() for _ in range(self.pick(1, 2, 3))]
            members += [f"^{self.pick(*TAGS)}"] * self.has("failfast", 0.3)
            lines.append(f"LIST L{number} = {' '.join(members)} ;")
            self.sets.append(f"L{number}")
        if self.has("set_algebra"):
            lines.append(f"LIST M = a b c ; LIST N = b c d ; SET O = M {self.pick('∩', '∆', chr(92))} N ;")
            self.sets.append("O")
        hidden, self.on = self.on, self.on - {"unify_tags", "unify_sets"}
        for number in range(self.pick(0, 1, 2)):
            lines.append(f"SET S{number} = {self.tag_set()} ;")
            self.sets.append(f"S{number}")
        self.on = hidden
        for number in range(2 * self.has("templates")):
            lines.append(f"TEMPLATE T{number} = ({self.test(1)}) ;")
            self.templates.append(f"T{number}")
        return "".join(f"{line}\n" for line in lines)

    def grammar(self):
        parts = [self.definitions(), "SECTION\n" * (not self.has("outer_sections", 0.6))]
        for _ in range(self.pick(1, 2, 4, 6, 10, 16)):
            parts.append(self.rule())
            parts.append("SECTION\n" * self.has("sections", 0.25))
        parts += ["ANCHOR out ;\nADD (j) (*) (0 (j)) ;\n"] * self.has("jump")
        if self.has("outer_sections", 0.5):
            parts += ["AFTER-SECTIONS\n", self.rule()]
        return "".join(parts)

    def level(self):
        tags = self.rng.sample(TAGS, self.pick(1, 1, 2, 2, 3))
        tags += self.rng.sample(MAPPINGS, 1) * self.has("mapped_input", 0.15)
        tags += [f"<W:{self.pick(1, 2, 3, 4)}>"] * self.has("numbers", 0.5)
        return self.pick(*BASEFORMS), tags

    def cohorts(self):
        """Each is a wordform, static tags, and readings. A reading is its levels: a baseform and tags."""
        lengths = [self.pick(1, 2, 3, 5, 8, 12) for _ in range(self.pick(4, 8))]
        if self.has("long_windows", 0.5):
            lengths[self.rng.randrange(4)] = self.pick(63, 66, 70, 130, 130, 320, 510)
        joins = 0.25 if self.on & {"joined", "subreadings"} else 0
        for length in lengths:
            for at in range(length + 1):
                counts = [
                    1 + sum(self.rng.random() < joins for _ in "12") for _ in range(self.pick(1, 2, 2, 3, 4))
                ]
                readings = [[self.level() for _ in range(count)] for count in counts]
                wordform = "." if at == length else self.pick(*WORDFORMS)
                yield (
                    wordform,
                    [self.pick(*TAGS)] * self.has("static", 0.3),
                    readings * (not self.has("bare_cohorts", 0.03)),
                )

    def apertium(self):
        def bracket(tags):
            return "".join("<" + tag.replace("<", "\\<") + ">" for tag in tags if tag[0] != "<")

        parts = []
        for wordform, static, readings in self.cohorts():
            spelled = ["+".join(base + bracket(tags) for base, tags in levels) for levels in readings]
            if self.has("odd_text", 0.2):
                spelled.append(
                    self.pick("x<a># up", "*p", "a\\/b\\$<c>", "x<a>+y<b># up", "é<f><f>", "x<b><a>")
                )
                parts.append(self.pick("[<b>]", "[[t:i:1]]", "\\^ ", "[$ ^]\n", "[[/]]", "ö\\\\", "\n"))
            parts.append(f"^{'/'.join([wordform + bracket(static), *spelled])}$")
            parts.append(self.pick(" - ", "") if self.has("meta", 0.3) else " ")
        return "".join(parts) + "\n"

    def visl(self):
        lines = []
        for wordform, static, readings in self.cohorts():
            lines.append(" ".join([f'"<{wordform}>"', *static]))
            for levels in readings:
                lines += [
                    "\t" * depth + " ".join([f'"{b}"', *tags]) for depth, (b, tags) in enumerate(levels, 1)
                ]
            lines += [self.pick("<s>", "", "some - text")] * (
                self.has("odd_text", 0.1) or self.has("meta", 0.3)
            )
            lines += [self.pick("<STREAMCMD:SETVAR:v>", "<STREAMCMD:REMVAR:v>")] * self.has("variables", 0.02)
        return "".join(f"{line}\n" for line in lines)
