"""What each rule action is, in one table. The parser, the compiler and the runner all read it from here.

The runner carries out the action NAME with the function `act_name` in cython_ext/runner/actions. The build
makes its dispatch table from this one, so this file imports nothing of the package.
"""

from __future__ import annotations

from enum import IntEnum, IntFlag, auto


class Trait(IntFlag):
    NONE = 0
    DELETES = auto()  # it takes readings away, and does nothing else
    ITERATES = auto()  # by default, a change by it makes its section run again
    ONCE = auto()  # it acts for the first reading that passes the tests, and not for each
    EDITS = auto()  # it rewrites, adds or restores readings
    MAPPING = auto()  # it passes over mapped readings, and --no-mappings leaves it out
    CORRECTION = auto()  # --no-corrections leaves it out
    RESHAPES = auto()  # it changes which cohorts a window has, or their order
    MOVES_TEXT = auto()  # the text after a cohort must have been read before it acts
    REACHES_OUT = auto()  # it acts on cohorts that its tests have found
    VARIABLES = auto()
    DEPENDENCIES = auto()
    RELATIONS = auto()
    READS_DEPENDENCIES = auto()  # a grammar that has it takes #1->2 in the input for an edge
    READS_RELATIONS = auto()  # a grammar that has it takes ID:1 and R:name:1 for relations
    ONE_SUBREADING = auto()  # it cannot have SUB:*


_DELETION = Trait.DELETES | Trait.ITERATES
_TAGGING = Trait.EDITS | Trait.ONE_SUBREADING
_NEW_COHORT = Trait.RESHAPES | Trait.MOVES_TEXT | Trait.ONCE
_MERGE = _NEW_COHORT | Trait.REACHES_OUT | Trait.READS_DEPENDENCIES | Trait.READS_RELATIONS
_COPY_COHORT = Trait.RESHAPES | Trait.MOVES_TEXT | Trait.REACHES_OUT | Trait.ONE_SUBREADING
_MOVE = Trait.RESHAPES | Trait.MOVES_TEXT | Trait.ONCE | Trait.ITERATES
_EDGE = Trait.DEPENDENCIES | Trait.ONCE | Trait.REACHES_OUT
_RELATION = Trait.RELATIONS | Trait.ONCE | Trait.REACHES_OUT | Trait.READS_RELATIONS


class Action(IntEnum):
    """The numbers are stored in images: add new ones at the end.

    A row's third column says what a rule has beside its target and its tests, in the order written.
    Words in lower case are fields of `Rule`. Those in capitals are written in the rule, and `/` stands for
    the target and its tests where something follows them. TO may also be FROM, SIDE is an optional
    BEFORE or AFTER, and EXCEPT is optional together with its set.
    """

    keyword: str
    operands: tuple[str, ...]  # the fields
    head: tuple[str, ...]  # what is written before the target
    tail: tuple[str, ...]  # what is written after the tests
    traits: Trait

    def __new__(cls, number: int, keyword: str = "", form: str = "", traits: Trait = Trait.NONE) -> Action:
        action = int.__new__(cls, number)
        action._value_ = number
        action.keyword = keyword
        action.operands = tuple(word for word in form.split() if word.islower())
        action.head = tuple(form.partition("/")[0].split())
        action.tail = tuple(form.partition("/")[2].split())
        action.traits = traits
        return action

    @property
    def mark(self) -> str:
        """What a trace calls it."""
        side = self.name.partition("_")[2]
        return f"{self.keyword}-{side}" if side else self.keyword

    SELECT = 0, "SELECT", "", _DELETION
    REMOVE = 1, "REMOVE", "", _DELETION
    IFF = 2, "IFF", "", _DELETION
    MAP = 3, "MAP", "tags spot", _TAGGING | Trait.MAPPING
    ADD = 4, "ADD", "tags spot", _TAGGING | Trait.MAPPING
    REPLACE = 5, "REPLACE", "tags EXCEPT other_tags", _TAGGING | Trait.MAPPING
    SUBSTITUTE = 6, "SUBSTITUTE", "other_tags tags spot", _TAGGING | Trait.CORRECTION
    APPEND = 7, "APPEND", "tags", Trait.EDITS | Trait.CORRECTION | Trait.ONCE
    COPY = 8, "COPY", "tags EXCEPT other_tags spot", _TAGGING
    UNMAP = 9, "UNMAP", "", Trait.EDITS
    PROTECT = 10, "PROTECT", "", Trait.EDITS
    UNPROTECT = 11, "UNPROTECT", "", Trait.EDITS
    RESTORE = 12, "RESTORE", "tags", Trait.EDITS | Trait.ONCE
    DELIMIT = 13, "DELIMIT", "", Trait.RESHAPES | Trait.ITERATES
    ADDCOHORT_AFTER = 14, "ADDCOHORT", "tags AFTER children", _NEW_COHORT
    ADDCOHORT_BEFORE = 15, "ADDCOHORT", "tags BEFORE children", _NEW_COHORT
    REMCOHORT = 16, "REMCOHORT", "children", Trait.RESHAPES | Trait.ITERATES | Trait.ONCE
    MERGECOHORTS = 17, "MERGECOHORTS", "tags children / WITH merge_tests", _MERGE
    WITH = 18, "WITH", "/ rules", Trait.ONCE | Trait.REACHES_OUT
    JUMP = 19, "JUMP", "tags", Trait.NONE
    SETVARIABLE = 20, "SETVARIABLE", "tags other_tags", Trait.VARIABLES
    REMVARIABLE = 21, "REMVARIABLE", "tags", Trait.VARIABLES
    MATCH = 22, "EXECUTE", "other_tags", Trait.NONE  # CG-3 runs its tests, and does nothing
    SETPARENT = 23, "SETPARENT", "/ TO destination", _EDGE | Trait.READS_DEPENDENCIES
    SETCHILD = 24, "SETCHILD", "/ TO destination", _EDGE | Trait.READS_DEPENDENCIES
    REMPARENT = 25, "REMPARENT", "", _EDGE
    SWITCHPARENT = 26, "SWITCHPARENT", "children", _EDGE
    ADDRELATION = 27, "ADDRELATION", "tags / TO destination", _RELATION
    SETRELATION = 28, "SETRELATION", "tags / TO destination", _RELATION
    REMRELATION = 29, "REMRELATION", "tags / TO destination", _RELATION
    ADDRELATIONS = 30, "ADDRELATIONS", "tags other_tags / TO destination", _RELATION
    SETRELATIONS = 31, "SETRELATIONS", "tags other_tags / TO destination", _RELATION
    REMRELATIONS = 32, "REMRELATIONS", "tags other_tags / TO destination", _RELATION
    MOVE_AFTER = 33, "MOVE", "children / AFTER destination_children destination", _MOVE
    MOVE_BEFORE = 34, "MOVE", "children / BEFORE destination_children destination", _MOVE
    SWITCH = 35, "SWITCH", "/ WITH destination", _MOVE
    SPLITCOHORT = 36, "SPLITCOHORT", "tags", _NEW_COHORT | Trait.READS_DEPENDENCIES
    COPYCOHORT = (
        37,
        "COPYCOHORT",
        "tags EXCEPT other_tags SIDE children / TO SIDE destination_children destination",
        _COPY_COHORT,
    )
