"""The flags of a test's position as plain integers, since arithmetic on IntFlag is slow."""

from fomacg_py.grammar.model import Position

CAREFUL = Position.CAREFUL.value
NEGATE = Position.NEGATE.value
NOT = Position.NOT.value
SCAN = Position.SCAN.value
DEEP_SCAN = Position.DEEP_SCAN.value
ABSOLUTE = Position.ABSOLUTE.value
PASS_ORIGIN = Position.PASS_ORIGIN.value
NO_PASS_ORIGIN = Position.NO_PASS_ORIGIN.value
SELF = Position.SELF.value
NONE = Position.NONE.value
ALL = Position.ALL.value
SET_MARK = Position.SET_MARK.value
JUMP = Position.JUMP.value
OVERRIDE = Position.OVERRIDE.value
UNKNOWN = Position.UNKNOWN.value
ATTACH = Position.ATTACH.value
BAG = Position.BAG.value
NO_BARRIER = Position.NO_BARRIER.value
WITH = Position.WITH.value
PARENT = Position.PARENT.value
KIN = Position.KIN.value
DEEP = Position.DEEP.value
RELATION = Position.RELATION.value

SCANS = SCAN | DEEP_SCAN
PARENS = Position.LEFT_PAREN.value | Position.RIGHT_PAREN.value
SPANS_LEFT = Position.SPAN_LEFT.value | Position.SPAN_BOTH.value
SPANS_RIGHT = Position.SPAN_RIGHT.value | Position.SPAN_BOTH.value
SPANS = SPANS_LEFT | SPANS_RIGHT
LOOKS_AT_REMOVED = Position.LOOK_DELETED.value | Position.LOOK_DELAYED.value | Position.LOOK_IGNORED.value
ACTIVITY = Position.ACTIVE.value | Position.INACTIVE.value  # T and t
BY_READING = LOOKS_AT_REMOVED | ACTIVITY  # a profile cannot tell these
WRITES_REGISTERS = SET_MARK | ATTACH | WITH
REGISTERS = WRITES_REGISTERS | JUMP

SIDES = Position.LEFT.value | Position.RIGHT.value
ORDERING = SIDES | Position.LEFTMOST.value | Position.RIGHTMOST.value
FAMILY = Position.CHILD.value | Position.SIBLING.value
EDGES = PARENT | KIN | FAMILY | RELATION
ROUTED = EDGES | ORDERING  # the step visits a list of cohorts that the runner makes
