"""The runner: it reads a stream, applies a compiled grammar to each window, and writes the result.

It is one extension made of included files, so that it loads at once and calls between its parts can be
inlined. Names at the top level of those files must therefore differ, even the private ones that start with an
underscore. Each folder has a `state.pxi` with its part of the engine, and docs/architecture.md has the map
and the glossary. All but the `Runner` itself runs without the GIL.
"""

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from cpython.exc cimport PyErr_CheckSignals
from libc cimport math
from libc.stdint cimport INT64_MIN, int64_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memchr, memcmp, memcpy, memmove, memset, strcmp, strlen
from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec

from fomacg_py.patterns._matcher cimport (
    Matcher,
    fold_utf8,
    is_alphabetic,
    is_upper,
    lower_utf8,
    matcher_add,
    matcher_all,
    matcher_count,
    matcher_free,
    matcher_groups,
    matcher_new,
    matcher_search,
    matcher_use_filter,
    upper_utf8,
)

from fomacg_py.base.errors import FomacgError, FormatError, GrammarError, InputError, LimitError, StreamError

# cython_ext/generate.py writes these two, and dispatch.pxi at the end.
include "codes.pxi"
include "tables.pxi"

include "core/limits.pxi"
include "core/bits.pxi"
include "core/padded.pxi"
include "core/memory.pxi"
include "core/text.pxi"
include "core/program.pxi"
include "core/state.pxi"
include "matching/state.pxi"
include "schedule/state.pxi"
include "actions/state.pxi"
include "structure/state.pxi"
include "cg3_effects/state.pxi"
include "formats/state.pxi"
include "core/engine.pxi"

include "core/faults.pxi"
include "core/readings.pxi"
include "core/cohorts.pxi"
include "core/caches.pxi"

include "matching/symbols.pxi"
include "matching/numbers.pxi"
include "matching/formulas.pxi"
include "matching/special_tags.pxi"
include "matching/varstrings.pxi"
include "matching/classes.pxi"
include "matching/profiles.pxi"
include "matching/sets.pxi"
include "matching/tags.pxi"
include "matching/guards.pxi"
include "matching/bags.pxi"
include "matching/automata.pxi"
include "matching/glances.pxi"
include "matching/questions.pxi"
include "matching/observer.pxi"

include "schedule/windows.pxi"
include "schedule/queue.pxi"
include "schedule/variables.pxi"
include "schedule/enclosures.pxi"
include "schedule/passes.pxi"
include "schedule/prefilter.pxi"
include "schedule/far_filter.pxi"
include "schedule/agenda.pxi"
include "schedule/offers.pxi"
include "schedule/attempts.pxi"

include "actions/applying.pxi"
include "actions/deletions.pxi"
include "actions/tagging.pxi"
include "actions/edits.pxi"
include "actions/control.pxi"
include "actions/reshaping.pxi"
include "actions/cohorts.pxi"
include "actions/splits.pxi"
include "actions/destinations.pxi"
include "actions/moves.pxi"
include "actions/edges.pxi"

include "structure/directory.pxi"
include "structure/edge_tags.pxi"
include "structure/dependencies.pxi"
include "structure/relations.pxi"
include "structure/routes.pxi"

include "cg3_effects/tried.pxi"
include "cg3_effects/dropped.pxi"
include "cg3_effects/mentions.pxi"
include "cg3_effects/fragile.pxi"
include "cg3_effects/ranks.pxi"

include "formats/registry.pxi"
include "formats/input.pxi"
include "formats/output.pxi"
include "formats/tails.pxi"
include "formats/apertium_reader.pxi"
include "formats/apertium_words.pxi"
include "formats/apertium_writer.pxi"
include "formats/numbered_words.pxi"
include "formats/visl_reader.pxi"
include "formats/visl_blocks.pxi"
include "formats/visl_lines.pxi"
include "formats/visl_writer.pxi"
include "formats/records.pxi"

include "core/seams.pxi"
include "core/session.pxi"
include "dispatch.pxi"
