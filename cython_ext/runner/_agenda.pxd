from libc.stdint cimport uint64_t

from fomacg_py.runner._engine cimport Cohort, Engine, Watch
from fomacg_py.runner._memory cimport clear_bit, make_room, set_bit

cdef int plan_window(Engine* e) except -1 nogil
cdef int wake_all(Engine* e) except -1 nogil
cdef int after_deletion(Engine* e, Cohort* cohort) except -1 nogil
cdef int after_rewrite(Engine* e, Cohort* cohort) except -1 nogil


cdef inline int put_to_sleep(Engine* e, Cohort* cohort, int slot) except -1 nogil:
    """The slot did nothing here, and will do nothing until a cohort in e.touched changes."""
    cdef uint64_t positions = e.touched & e.ambiguous
    clear_bit(cohort.todo, slot)
    set_bit(cohort.asleep, slot)
    make_room(&e.sleepers, e.sleepers.count + 1, sizeof(Watch))
    e.sleepers.items[e.sleepers.count] = Watch(0, cohort, slot)
    e.sleepers.count += 1
    if positions:
        make_room(&e.watches, e.watches.count + 1, sizeof(Watch))
        e.watches.items[e.watches.count] = Watch(positions, cohort, slot)
        e.watches.count += 1
    return 0
