# The edges between cohorts: dependencies and relations. Each cohort keeps its own in `Edges`.

cdef struct Stop:  # a cohort that a route has still to visit
    Cohort* cohort
    bint in_reach  # the step may look into its window

cdef struct Stops:
    Stop* items
    int count
    int room

cdef struct Route:  # the registers of one step that follows edges
    Cohort* root  # where it set out, or NULL until it does
    Cohort* latest
    int start  # of its own part of `Structure.route`
    int captures
    bint in_reach
    bint strayed

cdef struct Structure:
    bint is_on  # otherwise no cohort's edges are kept, or even cleared
    bint reads_dependencies
    bint reads_relations
    bint has_dependencies  # so far in the stream. From then on every cohort is written with one.
    bint has_relations
    bint has_spanned  # a dependency has joined two windows
    bint has_regrouped  # our numbers and the input's have been in one sentence, where they can clash
    Cohort** directory  # the cohorts in memory, by their numbers modulo its size
    size_t directory_mask
    Cohorts unresolved  # those whose parents may still be in the input's numbering, by their numbers
    int64_t last_given  # the input's number for the last cohort that had one
    Pairs ids  # from the input's IDs to cohorts' numbers
    Stops route  # a stack, whose top is visited next
    Pairs descents  # the steps and cohorts from which a deep scan has gone on
    Pairs renumbering  # scratch
    Cohorts found  # scratch


cdef int start_structure(Engine* e) except -1 nogil:
    cdef Structure* structure = &e.structure
    cdef const Options* options = &e.options
    structure.reads_dependencies = grammar_has(e, READS_DEPENDENCIES) or options.dep_delimit != 0
    structure.reads_relations = grammar_has(e, READS_RELATIONS)
    structure.is_on = grammar_has(e, USES_STRUCTURE) or options.dep_delimit or options.print_dep
    structure.is_on |= options.print_ids
    structure.directory = <Cohort**>allocate(sizeof(Cohort*))
    reset_structure(e)
    return 0


cdef void reset_structure(Engine* e) noexcept nogil:
    """No window is left."""
    cdef Structure* structure = &e.structure
    structure.has_dependencies = e.options.print_dep
    structure.has_relations = False
    structure.has_spanned = False
    structure.has_regrouped = False
    structure.last_given = 0
    structure.ids.count = 0


cdef void free_structure(Structure* structure) noexcept nogil:
    free(structure.directory)
    free(structure.unresolved.items)
    free(structure.ids.items)
    free(structure.route.items)
    free(structure.descents.items)
    free(structure.renumbering.items)
    free(structure.found.items)


cdef inline void clear_edges(Edges* edges) noexcept nogil:
    edges.parent = NO_PARENT
    edges.given = 0
    edges.children.count = 0
    edges.relations.count = 0
    edges.unresolved.count = 0
    edges.renumbered = False
    edges.attached = False
    edges.related = False
    edges.awaits_parent = False


cdef void free_edges(Edges* edges) noexcept nogil:
    free(edges.children.items)
    free(edges.relations.items)
    free(edges.unresolved.items)
