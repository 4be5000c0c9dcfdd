"""What a state of a test's automaton can ask. The numbers are stored in images."""

from enum import IntEnum, auto


class Ask(IntEnum):
    """A question about the cohort under the cursor, or something to do to a register."""

    BIT = 0
    BARE_BIT = auto()  # as BIT, but blind to the static reading
    NOTHING = auto()
    GUARD = auto()  # visit the readings one by one
    MATCHED = auto()  # whether the last guard's set matched, whatever its link did
    CALL = auto()  # run the link
    TEMPLATE = auto()
    PENDING = auto()  # run the link that follows the enclosing template
    AT_ORIGIN = auto()
    SET_ORIGIN = auto()
    CLEAR_ORIGIN = auto()
    FORK = auto()  # put the second cursor here
    SWAP = auto()
    JUMP = auto()
    SEEK = auto()  # go to an absolute position
    PAREN = auto()
    BAG = auto()
    SET_MARK = auto()
    SET_WITH = auto()
    SET_DEEP = auto()  # note the last cohort that the test has reached
    MEASURE = auto()  # widen the stretch that the enclosing template has covered
    FORGET = auto()
    RULE_OUT = auto()  # note that the cohort has failed a fragile set
    NOTE_BARRIER = auto()
    # A route is the cohorts that a step has still to visit along edges.
    EXTEND_ROUTE = auto()  # put the cohorts that the step's edges lead to from here at its front
    NEXT_ON_ROUTE = auto()
    STRAYED = auto()  # whether the route ended at a cohort on the wrong side for l or r
    IN_REACH = auto()  # whether the step may look into this cohort's window
    DESCEND = auto()  # whether a deep scan has yet to go on from this cohort
    UNCAPTURE = auto()  # forget what the relation's name captured
