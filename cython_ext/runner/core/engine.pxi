# An engine is the parts that the folders declare. It belongs to one thread, and shares only its program.

cdef struct Engine:
    Program program  # a copy of the image's, whose tables stay in the image
    Options options
    void* owner  # the Python session
    Arena arena  # for what the caches hold: see caches.pxi
    Arena old_arena
    Arena lasting  # for what is as old as the engine
    size_t cache_limit
    Work work
    CohortPool pool
    Draft draft
    Buffer scratch  # for use within one function
    Lexicon lexicon
    Classifier classifier
    Trial trial
    Queue queue
    Run run
    Agenda agenda
    Workbench bench
    Structure structure
    Memos memos
    Reader reader
    Writer writer


cdef inline bint grammar_has(const Engine* e, int traits) noexcept nogil:
    return e.program.facts.traits & traits != 0


cdef int start_engine(Engine* e, LoadedImage image, list stages, bytes enabled) except -1:
    """The options, the reader and the writer are set already."""
    e.program = image.program
    e.options.ordered |= grammar_has(e, ORDERED)
    reserve(&e.scratch, 64)
    start_matching(e, &image.index)
    start_structure(e)
    start_schedule(e, stages, enabled)
    start_memos(e)
    start_caches(e)
    abandon_rule(e)
    return 0


cdef void abandon_rule(Engine* e) noexcept nogil:
    """Forget the rule that an error has cut short."""
    reset_trial(&e.trial)
    e.structure.route.count = 0
    e.queue.current = NULL
    e.work.depth = 0
    e.work.loop_limit = 0
    allow_steps(&e.work)


cdef void reset_engine(Engine* e) noexcept nogil:
    """Be as new, but for the caches."""
    abandon_rule(e)
    reset_reader(e)
    reset_queue(e)
    reset_structure(e)
    reset_test_order(e)


cdef void free_engine(Engine* e) noexcept nogil:
    while e.queue.first:
        release_first_window(e)
    free_pool(&e.pool)
    free_lexicon(&e.lexicon)
    free_classifier(&e.classifier)
    free_trial(&e.trial)
    free_schedule(&e.queue, &e.run, &e.agenda)
    free_workbench(&e.bench)
    free_structure(&e.structure)
    free_memos(&e.memos)
    free_formats(&e.reader, &e.writer)
    free(e.draft.tags.items)
    free(e.draft.mappings.items)
    free(e.scratch.data)
    free_arena(&e.arena)
    free_arena(&e.old_arena)
    free_arena(&e.lasting)
