# A loaded image: one struct for each table of fomacg_py/image/layout.py. Threads share it, read-only.

from libc.stdint cimport uint64_t

from fomacg_py.runner._memory cimport Arena, Ints, Table

cdef struct Span:
    int start
    int count

cdef struct Facts:
    int traits, slot_words, class_words, seen_words, all_words, first_words, reach, top_rules
    int any_atom, baseform_atom, textual_atom, subreading_atom, mapped_atom
    int delimiters, soft_delimiters
    Span text_delimiters, reopen, parentheses, prefix, arguments, override_arguments

cdef struct TagRow:
    Span text
    int flags, rank, atom, search, key, value, context, set
    Span slots, rules, fragile

cdef struct NamedSet:
    Span name
    int set

cdef struct PatternAtom:
    int atom
    int bare  # the pattern is not in quotes or brackets, so it also looks at tags that are not

cdef struct Node:
    int bit
    Span needs, vetoes, parents

cdef struct SetRow:
    int traits, exact, upper
    Span members, operands

cdef struct Member:
    Span tags
    int bit
    int shared  # how many tags it has in common with the member before

cdef struct Operand:
    int set, operator

cdef struct State:
    int question, operand, move, flags
    int next[2]  # by the answer
    int outside, origin

cdef struct Call:
    int machine, link, offset, position

cdef struct Guard:
    int set, position, subreading, link, fragile, barrier

cdef struct Test:
    int machine, position, index

cdef struct TransducerState:
    int final
    int next[4]
    int output[4]

cdef struct Rule:
    int action, flags, traits, section, number, line
    Span name
    int subreading, target, gate, wordform
    Span tests, merge_tests
    int tags, other_tags, spot
    Span body
    int contexts
    Span slots
    int transducers[4]

cdef struct AnchorRow:
    int name, rule

cdef struct Effect:
    int word, unused
    uint64_t bits

cdef struct Program:
    Facts facts
    const char* text
    const unsigned char* patterns
    const unsigned char* searches
    size_t patterns_size, searches_size
    const TagRow* tags
    const NamedSet* string_slots
    const NamedSet* static_sets
    const PatternAtom* pattern_atoms
    const int* tag_lists
    const int* mentions
    const int* numbers
    const Node* nodes
    const int* links
    const SetRow* sets
    const Member* members
    const Operand* operands
    const State* states
    const int* machines
    const Call* calls
    const Guard* guards
    const Test* tests
    const TransducerState* transducers
    const Rule* rules
    const int* slots
    const AnchorRow* anchors
    const Span* triggers
    const Effect* effects
    const uint64_t* lane_bits
    const uint64_t* lane_needs
    int tag_count, node_count, test_count, rule_count, slot_count, anchor_count
    int pattern_count, static_set_count
    int state_words, lanes
    # Made at load time.
    Arena arena
    Table plain_tags  # of TagRow, by text
    Table folded_tags  # of Folded
    Ints numeric_tags

cdef struct Folded:
    const char* text
    size_t size
    int atom
    bint bare


cdef class LoadedImage:
    cdef Program program
    cdef readonly dict parts
    cdef readonly str name
    cdef dict _counts

    cdef const void* _table(self, str name) except? NULL
    cdef str _string(self, Span span)
    cdef int _check_table(self, str name) except -1
    cdef int _check_states(self) except -1
    cdef int _check_rules(self) except -1
    cdef int _index_tags(self) except -1
