from fomacg_py import compile_grammar
from fomacg_py.compiler.shapes import shape_rows
from fomacg_py.runner.compiled import bytes_of


def test_tests_of_one_shape_are_determinised_once():
    shape_rows.cache_clear()
    compile_grammar("".join(f"REMOVE (t{n}) IF (*1 (a{n}) BARRIER (b{n})) ;\n" for n in range(50)))
    assert shape_rows.cache_info().misses == 1


def test_the_same_source_gives_the_same_image():
    source = 'LIST A = a ("b.*"r c) ; SELECT $$A IF (*-1C $$A BARRIER (x) LINK NOT 1 (y)) ; MAP (@z) (z) ;'
    first = bytes(bytes_of(compile_grammar(source)))
    shape_rows.cache_clear()
    assert bytes_of(compile_grammar(source)) == first
