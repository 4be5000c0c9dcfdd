"""Allocates, resets and frees an engine."""

from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memset

from fomacg_py.patterns._matcher cimport matcher_count, matcher_free, matcher_new
from fomacg_py.runner._automata cimport run_machine
from fomacg_py.runner._caches cimport free_caches, start_caches
from fomacg_py.runner._codes cimport *
from fomacg_py.runner._engine cimport MOST_STEPS, Stage, Symbol
from fomacg_py.runner._faults cimport bad_image
from fomacg_py.runner._memory cimport allocate, make_room, push, reserve, set_bit
from fomacg_py.runner._program cimport Program, Rule
from fomacg_py.runner._windows cimport free_windows


cdef void* _own(Engine* e, size_t count, size_t width) except NULL:
    push(&e.owned, NULL)
    cdef void* memory = allocate(count * width)
    (<void**>e.owned.items)[e.owned.count - 1] = memory
    return memory


cdef uint64_t* _words(Engine* e, size_t count) except NULL:
    return <uint64_t*>_own(e, count + 1, sizeof(uint64_t))


cdef int start_engine(Engine* e, list stages, bytes enabled) except -1:
    """`stages` has (sections, repeats) for each stage. `enabled` has a byte for each rule, or is None."""
    cdef const Program* p = e.program
    cdef int words = p.facts.slot_words, i
    e.run, e.frame, e.step_limit, e.jump = run_machine, &e.base_frame, MOST_STEPS, -1
    e.tag_symbols = <Symbol**>_own(e, p.tag_count, sizeof(Symbol*))
    e.atom_stamps = <uint32_t*>_own(e, p.node_count, sizeof(uint32_t))
    make_room(&e.atoms, p.node_count, sizeof(int))
    e.node_bits, e.pending_nodes = _words(e, p.node_count // 64), _words(e, p.node_count // 64)
    e.new_bits = _words(e, max(p.state_words, p.facts.class_words))
    e.layers = _words(e, (LAYERS + 1) * words)
    e.front, e.all_slots, e.no_slots = _words(e, words), _words(e, words), _words(e, words)
    e.wanted, e.ever_wanted, e.needs_choice = _words(e, words), _words(e, words), _words(e, words)
    e.test_order = <int*>_own(e, p.test_count, sizeof(int))
    e.test_depth = <int*>_own(e, p.test_count, sizeof(int))
    e.rule_ticks = <int64_t*>_own(e, p.rule_count, sizeof(int64_t))
    e.rule_enabled = <unsigned char*>_own(e, p.rule_count, 1)
    reserve(&e.spelling, 64)
    reserve(&e.scratch, 64)
    reserve(&e.reader.blank, 64)
    e.only_choices, e.careful = True, e.options.no_magic or e.options.observed
    for i in range(p.rule_count):
        e.rule_enabled[i] = enabled is None or enabled[i]
        e.careful |= p.rules[i].action == ACTION_PROTECT
        e.merges |= p.rules[i].action == ACTION_MERGECOHORTS
    for sections, repeats in stages:
        _add_stage(e, sections, repeats)
    reset_test_order(e)
    if p.pattern_count:
        e.patterns = matcher_new(p.patterns, p.patterns_size)
        if matcher_count(e.patterns) != p.pattern_count:
            bad_image(e)
    return start_caches(e)


cdef int _add_stage(Engine* e, sections, bint repeats) except -1:
    cdef const Rule* rule
    cdef uint64_t* slots = _words(e, e.program.facts.slot_words)
    cdef int i, slot, section = 0
    cdef bint inside = 0 in sections
    for i in range(e.program.facts.top_rules):
        rule = &e.program.rules[i]
        if rule.section != section:
            section, inside = rule.section, rule.section in sections
        if not (inside and e.rule_enabled[i]):
            continue
        for slot in range(rule.slots.start, rule.slots.start + rule.slots.count):
            set_bit(slots, slot)
            set_bit(e.all_slots, slot)
            if rule.traits & RULE_NEEDS_CHOICE:
                set_bit(e.needs_choice, slot)
            else:
                e.only_choices = False
    make_room(&e.stages, e.stages.count + 1, sizeof(Stage))
    e.stages.items[e.stages.count] = Stage(slots, repeats)
    e.stages.count += 1
    return 0


cdef void reset_test_order(Engine* e) noexcept nogil:
    cdef int i
    for i in range(e.program.test_count):
        e.test_order[i] = i
    memset(e.front, 0, e.program.facts.slot_words * sizeof(uint64_t))
    for i in range(e.program.facts.top_rules):
        set_bit(e.front, e.program.rules[i].slots.start)
    e.reordered = False


cdef void abandon_rule(Engine* e) noexcept nogil:
    """Forget the rule that an error has cut short."""
    e.frame, e.base_frame.rule, e.current, e.pending = &e.base_frame, NULL, NULL, NULL
    e.depth = e.matches.count = e.bindings.count = e.captures.count = e.listed.count = 0
    e.watching = e.rehearsing = False
    e.step_limit, e.loop_limit = e.steps + MOST_STEPS, 0


cdef void free_engine(Engine* e) noexcept nogil:
    cdef int i
    free_windows(e)
    free_caches(e)
    for i in range(e.owned.count):
        free((<void**>e.owned.items)[i])
    if e.patterns:
        matcher_free(e.patterns)
    if e.searches:
        matcher_free(e.searches)
    if e.text_delimiter:
        matcher_free(e.text_delimiter)
    # Each of these structs starts with the pointer that it owns.
    cdef void** owners = [
        &e.output, &e.scratch, &e.folded, &e.spelling, &e.masks, &e.owned, &e.matchers, &e.draft, &e.mappings,
        &e.listed, &e.matched, &e.sorted, &e.merged, &e.atoms, &e.symbol_atoms, &e.markers, &e.matches,
        &e.bindings, &e.captures, &e.stages, &e.live, &e.watches, &e.sweeps, &e.tried, &e.nested_tried,
        &e.variables.keys, &e.variables.values, &e.incoming.keys, &e.incoming.values, &e.reader.blank,
        &e.reader.line, &e.reader.levels, &e.reader.indents, &e.reader.mapped, &e.reader.mappings,
        &e.sleepers, &e.relay.legs, &e.relay.trails, &e.relay.rules, NULL,
    ]
    while owners[0]:
        free((<void**>owners[0])[0])
        owners += 1
