# An action is a function `act_name`, for the row NAME in fomacg_py/grammar/actions.py. applying.pxi says when
# it is called. It says whether it did anything; if not, the rule may sleep.

ctypedef int (*Act)(Engine* e, const Rule* rule, Place* place) except -1 nogil

cdef struct Piece:  # one of the cohorts that SPLITCOHORT makes
    Cohort* cohort
    int parent  # the number of another piece, from 1, or OUTER_PARENT
    bint takes_children

cdef struct Pieces:
    Piece* items
    int count
    int room

cdef struct Workbench:
    int stale_removals  # see deletions.pxi
    Pairs moves  # how often each rule has moved cohorts in this round
    # Scratch
    Symbols matched
    Cohorts chosen
    Cohorts beside
    Cohorts before
    Pieces pieces


cdef void free_workbench(Workbench* bench) noexcept nogil:
    free(bench.moves.items)
    free(bench.matched.items)
    free(bench.chosen.items)
    free(bench.beside.items)
    free(bench.before.items)
    free(bench.pieces.items)
