"""The keywords and flags of rules, which source and binary grammars share."""

from __future__ import annotations

from functools import cache

from fomacg_py.grammar.model import Action, RuleFlag

# A flag's place here is its bit in a binary grammar.
FLAG_NAMES = (
    *("NEAREST", "ALLOWLOOP", "DELAYED", "IMMEDIATE", "LOOKDELETED", "LOOKDELAYED", "UNSAFE", "SAFE"),
    *("REMEMBERX", "RESETX", "KEEPORDER", "VARYORDER", "ENCL_INNER", "ENCL_OUTER", "ENCL_FINAL", "ENCL_ANY"),
    *("ALLOWCROSS", "WITHCHILD", "NOCHILD", "ITERATE", "NOITERATE", "UNMAPLAST", "REVERSE", "SUB"),
    *("OUTPUT", "CAPTURE_UNIF", "REPEAT", "BEFORE", "AFTER", "IGNORED", "LOOKIGNORED", "NOMAPPED"),
    *("NOPARENT", "DETACH"),
)
RELATIONS = ("ADDRELATION", "SETRELATION", "REMRELATION", "ADDRELATIONS", "SETRELATIONS", "REMRELATIONS")
REFUSALS = {
    **{
        word: f"dependencies ({word}) are not supported"
        for word in ("SETPARENT", "SETCHILD", "REMPARENT", "SWITCHPARENT", "WITHCHILD", "addcohort-attach")
    },
    **{word: f"relations ({word}) are not supported" for word in RELATIONS},
    **{word: f"{word} is not supported" for word in ("MOVE", "SWITCH", "SPLITCOHORT", "COPYCOHORT")},
    "EXECUTE": "EXECUTE is not supported; CG-3 reads it but never carries it out",
    "EXTERNAL": "EXTERNAL is not supported, since a grammar must not start programs",
}
RULE_KEYWORDS = (
    *(a.keyword for a in Action if a <= Action.MATCH and a.keyword != "ADDCOHORT"),
    "ADDCOHORT",
    *(word for word in REFUSALS if word not in ("WITHCHILD", "addcohort-attach")),
)
# By default, a change by one of these makes its section run again.
ITERATING = ("SELECT", "REMOVE", "IFF", "DELIMIT", "REMCOHORT")
# These can say BEFORE or AFTER which tags theirs go.
PLACING = ("ADD", "MAP", "SUBSTITUTE", "COPY")
ONE_SUBREADING = {*PLACING, "REPLACE", "COPYCOHORT"}
WITH_TAGS = {
    *ONE_SUBREADING,
    *RELATIONS,
    *("APPEND", "SETVARIABLE", "REMVARIABLE", "ADDCOHORT", "JUMP", "SPLITCOHORT", "MERGECOHORTS", "RESTORE"),
}
TWO_LISTS = {"SETVARIABLE", "ADDRELATIONS", "SETRELATIONS", "REMRELATIONS"}


@cache
def rule_flags(names: frozenset[str]) -> RuleFlag:
    """The model's flags. The others state a default, concern dependencies, or go into the tests."""
    return RuleFlag(sum(RuleFlag[name].value for name in names if name in RuleFlag.__members__))
