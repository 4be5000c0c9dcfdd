"""The words and spaces of the grammar language, which its readers and its writer share."""

from __future__ import annotations

from functools import cache

from fomacg_py.grammar.model import Action, RuleFlag

BREAKS = "\n\f\v\u2028\u2029"
SPACES = BREAKS + " \t\xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2008\u2009\u200a\u205f\u3000"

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
RULE_KEYWORDS = frozenset((*ACTIONS, "EXTERNAL"))
DELIMITER_SETS = {  # with the field of the model that each fills
    "_S_DELIMITERS_": "delimiters",
    "_S_SOFT_DELIMITERS_": "soft_delimiters",
    "_S_TEXT_DELIMITERS_": "text_delimiters",
}


@cache
def rule_flags(names: frozenset[str]) -> RuleFlag:
    """The model's flags. The others state a default, or go into the tests and operands."""
    return RuleFlag(sum(RuleFlag[name].value for name in names if name in RuleFlag.__members__))
