# The limits of a run. docs/limits.md lists them for users.

cdef enum:
    MOST_COHORT_BYTES = 1 << 22
    MOST_TEXT_BYTES = 1 << 28
    MOST_READINGS = 20000
    MOST_TAGS = 10000
    MOST_SUBREADINGS = 1000
    MOST_ADDED_COHORTS = 5000
    MOST_PASSES = 1000
    MOST_REPEATS = 100000
    MOST_DEPTH = 1000
    MOST_WINDOW_BYTES = 1 << 28
    MOST_STEPS = 100000000
    MOST_SPELLINGS = 10  # of varstrings that spell varstrings
    MOST_EXTRA_WINDOWS = 100  # CG-3 runs one window for each that it reads, and so falls behind DELIMIT
    MOST_CONTEXTS = 9  # _C1_ to _C9_
    MOST_GROUPS = 9  # $1 to $9
