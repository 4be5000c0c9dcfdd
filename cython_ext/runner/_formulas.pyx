"""The value that a numeric tag compares with: a number, the cohort's MIN or MAX, or a formula of them."""

from libc cimport math

from fomacg_py.runner._engine cimport HIGHEST, LOWEST, IS_NUMBER, Reading
from fomacg_py.runner._memory cimport push
from fomacg_py.runner._symbols cimport same_key

cdef double DEGREE = math.M_PI / 180

cdef enum:  # the codes of fomacg_py/runner/formulas.py; functions follow the operators
    NUMBER, MIN, MAX, ADD, SUBTRACT, MULTIPLY, DIVIDE, POWER, NEGATE

cdef enum:
    DEEPEST = 256  # a numeric tag is shorter than this


cdef double comparand(Symbol* tag, Cohort* cohort) except? -1 nogil:
    cdef double least = LOWEST, most = HIGHEST
    cdef bint seen = False
    cdef Reading* reading
    cdef Symbol* symbol
    cdef int i, j
    if tag.detail.formula == NULL and LOWEST < tag.number < HIGHEST:
        return tag.number
    if cohort and cohort.weighed.count == 0:
        for i in range(cohort.readings.count):
            push(&cohort.weighed, cohort.readings.items[i])
    for i in range(cohort.weighed.count if cohort else 0):
        reading = cohort.weighed.items[i]
        for j in range(reading.count):
            symbol = reading.tags[j]
            if symbol.traits & IS_NUMBER and same_key(tag, symbol):
                least = min(least, symbol.number) if seen else symbol.number
                most = max(most, symbol.number) if seen else symbol.number
                seen = True
    if tag.detail.formula:
        return _evaluate(tag.detail.formula, tag.detail.formula_size, least, most)
    return least if tag.number < 0 else most


cdef double _evaluate(const double* code, int size, double least, double most) noexcept nogil:
    cdef double stack[DEEPEST]
    cdef int i, step, top = 0
    stack[0] = 0
    for i in range(0, size - 1, 2):
        step = <int>code[i]
        if step <= MAX:
            top = min(top + 1, DEEPEST - 1)
            stack[top] = code[i + 1] if step == NUMBER else least if step == MIN else most
        elif step >= NEGATE:
            stack[top] = _function(step - NEGATE, stack[top])
        elif top:
            top -= 1
            stack[top] = _operate(step, stack[top], stack[top + 1])
    return stack[top]


cdef double _operate(int step, double a, double b) noexcept nogil:
    if step == ADD:
        return a + b
    if step == SUBTRACT:
        return a - b
    if step == MULTIPLY:
        return a * b
    return a / b if step == DIVIDE else math.pow(a, b)


cdef double _function(int which, double x) noexcept nogil:
    cdef double results[20]
    results = [
        -x, math.sin(x * DEGREE), math.cos(x * DEGREE), math.tan(x * DEGREE),
        math.asin(x) / DEGREE, math.acos(x) / DEGREE, math.atan(x) / DEGREE,
        math.sinh(x), math.cosh(x), math.tanh(x), math.asinh(x), math.acosh(x), math.atanh(x),
        math.log(x), math.log10(x), math.exp(x), math.sqrt(x), x * x, math.round(x), math.floor(x),
    ]
    return results[which]
