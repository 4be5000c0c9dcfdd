"""Checks every index in an image, so that the runner can follow them unchecked."""

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from libc.stdlib cimport free

from fomacg_py.patterns._matcher cimport fold_utf8
from fomacg_py.runner._codes cimport *
from fomacg_py.runner._memory cimport arena_free, hash_text, push_int, table_add, table_start, take

from fomacg_py.base.errors import FormatError
from fomacg_py.image.layout import TABLES, columns

cdef enum:
    LARGEST_SIZE = 1 << 18


cdef class LoadedImage:
    def __init__(self, dict parts, str name):
        self.parts, self.name = parts, name
        self._counts = counts = {"text": len(parts["text"])}
        for table in TABLES:
            counts[table], rest = divmod(len(parts[table]), 4 * len(columns(table)))
            self._require(not rest, table)
        self._require(counts["facts"] == 1, "facts")
        cdef Program* p = &self.program
        p.facts = (<const Facts*>self._table("facts"))[0]
        cdef Facts* f = &p.facts
        self._require(
            0 <= f.first_words <= f.all_words <= f.seen_words <= f.class_words < LARGEST_SIZE
            and 0 < f.slot_words < LARGEST_SIZE and f.slot_words % 4 == 0 and 0 <= f.reach <= 4
            and counts["slots"] <= 64 * f.slot_words and 0 <= f.top_rules <= counts["rules"]
            and f.parentheses.count % 2 == 0 and f.prefix.count > 0,
            "facts",
        )
        p.state_words, p.lanes = f.seen_words + f.all_words + f.first_words + 1, 2 * f.reach + 2
        counts.update(
            class_bits=64 * f.class_words,
            state_bits=64 * p.state_words,
            layer_words=(LAYERS + 1) * f.slot_words,
        )
        self._require(
            counts["triggers"] == p.lanes * counts["state_bits"]
            and counts["lane_bits"] == p.lanes * p.state_words
            and counts["lane_needs"] == p.lanes * LAYERS * f.slot_words,
            "triggers",
        )
        for table in TABLES:
            self._check_table(table)

        p.text = <const char*>self._table("text")
        p.patterns, p.patterns_size = <const unsigned char*>self._table("patterns"), len(parts["patterns"])
        p.searches, p.searches_size = <const unsigned char*>self._table("searches"), len(parts["searches"])
        p.tags = <const TagRow*>self._table("tags")
        p.string_slots = <const NamedSet*>self._table("string_slots")
        p.static_sets = <const NamedSet*>self._table("static_sets")
        p.pattern_atoms = <const PatternAtom*>self._table("pattern_atoms")
        p.tag_lists = <const int*>self._table("tag_lists")
        p.mentions = <const int*>self._table("mentions")
        p.numbers = <const int*>self._table("numbers")
        p.nodes = <const Node*>self._table("nodes")
        p.links = <const int*>self._table("links")
        p.sets = <const SetRow*>self._table("sets")
        p.members = <const Member*>self._table("members")
        p.operands = <const Operand*>self._table("operands")
        p.states = <const State*>self._table("states")
        p.machines = <const int*>self._table("machines")
        p.calls = <const Call*>self._table("calls")
        p.guards = <const Guard*>self._table("guards")
        p.tests = <const Test*>self._table("tests")
        p.transducers = <const TransducerState*>self._table("transducers")
        p.rules = <const Rule*>self._table("rules")
        p.slots = <const int*>self._table("slots")
        p.anchors = <const AnchorRow*>self._table("anchors")
        p.triggers = <const Span*>self._table("triggers")
        p.effects = <const Effect*>self._table("effects")
        p.lane_bits = <const uint64_t*>self._table("lane_bits")
        p.lane_needs = <const uint64_t*>self._table("lane_needs")
        p.tag_count, p.node_count, p.test_count = counts["tags"], counts["nodes"], counts["tests"]
        p.rule_count, p.slot_count, p.anchor_count = counts["rules"], counts["slots"], counts["anchors"]
        p.pattern_count, p.static_set_count = counts["pattern_atoms"], counts["static_sets"]
        self._check_states()
        self._check_rules()
        self._index_tags()

    def __dealloc__(self):
        arena_free(&self.program.arena)
        free(self.program.plain_tags.entries)
        free(self.program.folded_tags.entries)
        free(self.program.numeric_tags.items)

    def rules(self):
        cdef Program* p = &self.program
        cdef const Rule* rule
        found = []
        for i in range(p.rule_count):
            rule = &p.rules[i]
            body = range(rule.body.start, rule.body.start + rule.body.count)
            found.append((rule.action, rule.section, rule.line, self._string(rule.name), body))
        return found

    def section_count(self):
        cdef int i, last = -1
        for i in range(self.program.facts.top_rules):
            last = max(last, self.program.rules[i].section)
        return last + 1

    def traits(self):
        return self.program.facts.traits

    def arguments(self):
        return self._string(self.program.facts.arguments), self._string(self.program.facts.override_arguments)

    cdef str _string(self, Span span):
        return self.program.text[span.start:span.start + span.count].decode("utf-8", "replace")

    def _require(self, bint holds, str table):
        if not holds:
            raise FormatError(
                f"{self.name}: the image is damaged: its table {table!r} is wrong; "
                "compile the grammar again with fomacg-comp"
            )

    cdef const void* _table(self, str name) except? NULL:
        # Typed views would import collections.abc at start-up. `parts` keeps the memory in place.
        cdef Py_buffer view
        PyObject_GetBuffer(self.parts[name], &view, PyBUF_SIMPLE)
        cdef void* start = view.buf if view.len else <void*>self
        PyBuffer_Release(&view)
        self._require(<size_t>start % 8 == 0, name)
        return start

    cdef int _check_table(self, str name) except -1:
        cdef list layout = columns(name)
        cdef const int* cell
        cdef Py_ssize_t width = len(layout), rows = self._counts[name], column, _row
        cdef long long lowest, limit
        cdef bint bad = False
        for column, (_, kind, target) in enumerate(layout):
            if not kind:
                continue
            cell, limit = <const int*>self._table(name) + column, self._counts[target]
            if kind == "*":
                for _row in range(rows):
                    bad |= (cell[0] | cell[1]) < 0 or <long long>cell[0] + cell[1] > limit
                    cell += width
            else:
                lowest = -">?!".index(kind)
                for _row in range(rows):
                    bad |= cell[0] < lowest or cell[0] >= limit
                    cell += width
        self._require(not bad, name)
        return 0

    cdef int _check_states(self) except -1:
        cdef int limits[ASK_RULE_OUT + 1]
        cdef const State* state
        cdef bint bad = False
        cdef int i
        for i in range(ASK_RULE_OUT + 1):
            limits[i] = -1
        limits[ASK_BIT] = limits[ASK_BARE_BIT] = self._counts["state_bits"]
        limits[ASK_GUARD], limits[ASK_CALL] = self._counts["guards"], self._counts["machines"]
        limits[ASK_TEMPLATE], limits[ASK_BAG] = self._counts["calls"], self._counts["sets"]
        for i in range(<int>self._counts["states"]):
            state = &self.program.states[i]
            if not 0 <= state.question <= ASK_RULE_OUT or not -(1 << 24) <= state.move <= 1 << 24:
                bad = True
            elif limits[state.question] >= 0:
                bad |= not 0 <= state.operand < limits[state.question]
        self._require(not bad, "states")
        return 0

    cdef int _check_rules(self) except -1:
        cdef Program* p = &self.program
        cdef const Rule* rule
        cdef bint bad = False
        cdef int i, slot, slots = 0
        for i in range(p.rule_count):
            rule = &p.rules[i]
            bad |= not 0 <= rule.action <= ACTION_MATCH or (rule.body.count and rule.body.start <= i)
            bad |= rule.section >= LARGEST_SIZE
            if i < p.facts.top_rules:
                bad |= rule.slots.start != slots
                bad |= rule.slots.count != (rule.tests.count if rule.traits & RULE_REORDERS else 1)
                bad |= rule.slots.count == 0
                slots = rule.slots.start + rule.slots.count
                for slot in range(rule.slots.start, slots):
                    bad |= p.slots[slot] != i
            else:
                bad |= rule.slots.count != 0
        for i in range(p.anchor_count):
            bad |= not 0 <= p.anchors[i].rule <= p.facts.top_rules
        self._require(not bad and slots == p.slot_count, "rules")
        return 0

    cdef int _index_tags(self) except -1:
        cdef Program* p = &self.program
        cdef const TagRow* tag
        cdef const char* text
        cdef char* folded
        cdef Folded* entry
        cdef int i, flags
        cdef size_t room = 64
        while room < <size_t>p.tag_count * 2:
            room *= 2
        table_start(&p.plain_tags, room)
        table_start(&p.folded_tags, 256)
        for i in range(p.tag_count):
            tag = &p.tags[i]
            if tag.key >= i or tag.value >= i or tag.text.count == 0:
                self._require(False, "tags")
            text, flags = p.text + tag.text.start, tag.flags & ~(TAG_WORDFORM | TAG_BASEFORM)
            if not flags:
                table_add(&p.plain_tags, hash_text(text, tag.text.count), <void*>tag)
            elif tag.atom >= 0 and flags & TAG_NUMERIC:
                push_int(&p.numeric_tags, i)
            elif tag.atom >= 0 and flags & (TAG_ICASE | TAG_REGEX) == TAG_ICASE:
                folded = <char*>take(&p.arena, 3 * <size_t>tag.text.count + 4)
                entry = <Folded*>take(&p.arena, sizeof(Folded))
                entry.text, entry.size, entry.atom = folded, fold_utf8(text, tag.text.count, folded), tag.atom
                entry.bare = text[0] != c'"' and text[0] != c'<'
                table_add(&p.folded_tags, hash_text(folded, entry.size), entry)
        return 0
