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


_DELETION = Trait.DELETES | Trait.ITERATES
_NEW_COHORT = Trait.RESHAPES | Trait.MOVES_TEXT | Trait.ONCE
_MOVE = Trait.RESHAPES | Trait.MOVES_TEXT | Trait.ONCE | Trait.ITERATES
_EDGE = Trait.DEPENDENCIES | Trait.ONCE | Trait.REACHES_OUT
_RELATION = Trait.RELATIONS | Trait.ONCE | Trait.REACHES_OUT


class Action(IntEnum):
    """The numbers are stored in images: add new ones at the end.

    `operands` names what a rule has beside its target and its tests, by the fields of `Rule` that hold them.
    """

    keyword: str
    operands: tuple[str, ...]
    traits: Trait

    def __new__(
        cls, number: int, keyword: str = "", operands: str = "", traits: Trait = Trait.NONE
    ) -> Action:
        action = int.__new__(cls, number)
        action._value_ = number
        action.keyword = keyword
        action.operands = tuple(operands.split())
        action.traits = traits
        return action

    @property
    def mark(self) -> str:
        """What a trace calls it."""
        return self.name.replace("_", "-")

    SELECT = 0, "SELECT", "", _DELETION
    REMOVE = 1, "REMOVE", "", _DELETION
    IFF = 2, "IFF", "", _DELETION
    MAP = 3, "MAP", "tags spot", Trait.EDITS | Trait.MAPPING
    ADD = 4, "ADD", "tags spot", Trait.EDITS | Trait.MAPPING
    REPLACE = 5, "REPLACE", "tags other_tags", Trait.EDITS | Trait.MAPPING
    SUBSTITUTE = 6, "SUBSTITUTE", "other_tags tags spot", Trait.EDITS | Trait.CORRECTION
    APPEND = 7, "APPEND", "tags", Trait.EDITS | Trait.CORRECTION | Trait.ONCE
    COPY = 8, "COPY", "tags other_tags spot", Trait.EDITS
    UNMAP = 9, "UNMAP", "", Trait.EDITS
    PROTECT = 10, "PROTECT", "", Trait.EDITS
    UNPROTECT = 11, "UNPROTECT", "", Trait.EDITS
    RESTORE = 12, "RESTORE", "tags", Trait.EDITS | Trait.ONCE
    DELIMIT = 13, "DELIMIT", "", Trait.RESHAPES | Trait.ITERATES
    ADDCOHORT_AFTER = 14, "ADDCOHORT", "tags children", _NEW_COHORT
    ADDCOHORT_BEFORE = 15, "ADDCOHORT", "tags children", _NEW_COHORT
    REMCOHORT = 16, "REMCOHORT", "children", Trait.RESHAPES | Trait.ITERATES
    MERGECOHORTS = 17, "MERGECOHORTS", "tags children merge_tests", _NEW_COHORT | Trait.REACHES_OUT
    WITH = 18, "WITH", "rules", Trait.ONCE | Trait.REACHES_OUT
    JUMP = 19, "JUMP", "tags", Trait.NONE
    SETVARIABLE = 20, "SETVARIABLE", "tags other_tags", Trait.VARIABLES
    REMVARIABLE = 21, "REMVARIABLE", "tags", Trait.VARIABLES
    MATCH = 22, "MATCH", "", Trait.NONE
    SETPARENT = 23, "SETPARENT", "destination", _EDGE
    SETCHILD = 24, "SETCHILD", "destination", _EDGE
    REMPARENT = 25, "REMPARENT", "", _EDGE
    SWITCHPARENT = 26, "SWITCHPARENT", "children", _EDGE
    ADDRELATION = 27, "ADDRELATION", "tags destination", _RELATION
    SETRELATION = 28, "SETRELATION", "tags destination", _RELATION
    REMRELATION = 29, "REMRELATION", "tags destination", _RELATION
    ADDRELATIONS = 30, "ADDRELATIONS", "tags other_tags destination", _RELATION
    SETRELATIONS = 31, "SETRELATIONS", "tags other_tags destination", _RELATION
    REMRELATIONS = 32, "REMRELATIONS", "tags other_tags destination", _RELATION
    MOVE_AFTER = 33, "MOVE", "children destination destination_children", _MOVE
    MOVE_BEFORE = 34, "MOVE", "children destination destination_children", _MOVE
    SWITCH = 35, "SWITCH", "destination", _MOVE
    SPLITCOHORT = 36, "SPLITCOHORT", "tags", _NEW_COHORT
    COPYCOHORT = (
        37,
        "COPYCOHORT",
        "tags other_tags children destination destination_children",
        Trait.RESHAPES | Trait.MOVES_TEXT | Trait.REACHES_OUT,
    )
