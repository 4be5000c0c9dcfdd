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
NO_EXTERNAL = "EXTERNAL is not supported, since a grammar must not start programs"
ACTIONS = {action.keyword: action for action in reversed(Action)} | {"MATCH": Action.MATCH}
RULE_KEYWORDS = (*ACTIONS, "EXTERNAL")


@cache
def rule_flags(names: frozenset[str]) -> RuleFlag:
    """The model's flags. The others state a default, or go into the tests and operands."""
    return RuleFlag(sum(RuleFlag[name].value for name in names if name in RuleFlag.__members__))
