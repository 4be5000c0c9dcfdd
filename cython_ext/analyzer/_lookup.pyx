"""Looks words up in a stored analyzer. Each file below builds on those before it."""

include "ints.pxi"
include "codes.pxi"
include "characters.pxi"
include "text.pxi"

# One word: from its characters to its readings.
include "columns.pxi"
include "transducer.pxi"
include "manner.pxi"
include "levels.pxi"
include "ordering.pxi"
include "paths.pxi"
include "readings.pxi"

# A stream: from text to cohorts.
include "input.pxi"
include "cohorts.pxi"
include "scanner.pxi"
