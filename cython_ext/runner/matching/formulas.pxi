# The value that a rule's numeric tag compares with: a number, the cohort's MIN or MAX, or a formula of them.
# fomacg_py/runner/formulas.py compiles a formula for the stack machine here, to pairs of a code and a number.

cdef enum:  # the codes. Those of the functions follow, from FORMULA_NEGATE on.
    FORMULA_NUMBER
    FORMULA_MIN
    FORMULA_MAX
    FORMULA_ADD
    FORMULA_SUBTRACT
    FORMULA_MULTIPLY
    FORMULA_DIVIDE
    FORMULA_POWER
    FORMULA_NEGATE


cdef int compile_formula(Engine* e, Meaning* meaning, const char* text, size_t size) except -1 with gil:
    from fomacg_py.runner import formulas

    cdef list code = formulas.compile_formula(text[:size].decode("utf-8", "replace"))
    meaning.formula = <double*>take(&e.arena, len(code) * sizeof(double))
    meaning.formula_size = len(code)
    for i, value in enumerate(code):
        meaning.formula[i] = value
    return 0


cdef double comparand(const Symbol* tag, Cohort* cohort) except? -1 nogil:
    cdef const Meaning* meaning = tag.meaning
    cdef double least = LOWEST
    cdef double most = HIGHEST
    if meaning.formula == NULL and LOWEST < meaning.number < HIGHEST:
        return meaning.number
    if cohort:
        _find_extremes(tag, cohort, &least, &most)
    if meaning.formula:
        return _evaluate(meaning.formula, meaning.formula_size, least, most)
    return least if meaning.number < 0 else most


cdef int _find_extremes(const Symbol* tag, Cohort* cohort, double* least, double* most) except -1 nogil:
    cdef Readings* weighed = &cohort.past.weighed
    cdef bint seen = False
    cdef Symbol* symbol
    cdef int i, j
    if weighed.count == 0:
        push_all(weighed, cohort.readings.items, cohort.readings.count)
    for i in range(weighed.count):
        for j in range(weighed.items[i].count):
            symbol = weighed.items[i].tags[j]
            if symbol.traits & IS_NUMBER and same_key(tag, symbol):
                least[0] = min(least[0], symbol.meaning.number) if seen else symbol.meaning.number
                most[0] = max(most[0], symbol.meaning.number) if seen else symbol.meaning.number
                seen = True
    return 0


cdef double _evaluate(const double* code, int size, double least, double most) noexcept nogil:
    cdef double stack[LONGEST_NUMBER_TAG + 1]  # no tag has more operands than bytes
    cdef int top = 0
    cdef int step, i
    stack[0] = 0
    for i in range(0, size - 1, 2):
        step = <int>code[i]
        if step <= FORMULA_MAX:
            top = min(top + 1, LONGEST_NUMBER_TAG)
            stack[top] = code[i + 1] if step == FORMULA_NUMBER else least if step == FORMULA_MIN else most
        elif step >= FORMULA_NEGATE:
            stack[top] = _function(step - FORMULA_NEGATE, stack[top])
        elif top:
            top -= 1
            stack[top] = _operate(step, stack[top], stack[top + 1])
    return stack[top]


cdef double _operate(int step, double a, double b) noexcept nogil:
    if step == FORMULA_ADD:
        return a + b
    if step == FORMULA_SUBTRACT:
        return a - b
    if step == FORMULA_MULTIPLY:
        return a * b
    return a / b if step == FORMULA_DIVIDE else math.pow(a, b)


cdef double _function(int which, double x) noexcept nogil:
    cdef double degree = math.M_PI / 180
    cdef double results[20]
    results = [
        -x, math.sin(x * degree), math.cos(x * degree), math.tan(x * degree),
        math.asin(x) / degree, math.acos(x) / degree, math.atan(x) / degree,
        math.sinh(x), math.cosh(x), math.tanh(x), math.asinh(x), math.acosh(x), math.atanh(x),
        math.log(x), math.log10(x), math.exp(x), math.sqrt(x), x * x, math.round(x), math.floor(x),
    ]
    return results[which]
