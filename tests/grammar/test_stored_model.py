import zlib
from dataclasses import replace

import pytest

from fomacg_py.base.errors import FormatError
from fomacg_py.grammar import read_grammar
from fomacg_py.image.stored_model import dump_model, load_model


@pytest.mark.parametrize("name", ["classic.cg3", "modern.cg3", "structure.cg3", "structure-13898.cg3b"])
def test_a_model_comes_back_whether_it_was_read_or_put_together(data, describe, name):
    model = read_grammar(data / name)
    for stored in (model, replace(model)):
        assert describe(load_model(dump_model(stored), "image")) == describe(model)


def test_included_files_and_options_are_stored_too(tmp_path, describe):
    (tmp_path / "sets").write_text("LIST A = a ;")
    (tmp_path / "g").write_text("INCLUDE sets ;\nMAP (%x) A (NOT 1 A) ;")
    model = read_grammar(tmp_path / "g", vislcg_compat=True, mapping_prefix="%")
    (tmp_path / "sets").unlink()
    assert describe(load_model(dump_model(model), "image")) == describe(model)


@pytest.mark.parametrize(
    "content", [b"", b"source\0", b"source\x000\0\0g\0INCLUDE x ;", b"binary\x000\0\0g\0CG3B"]
)
def test_a_damaged_copy(content):
    for stored in (content, zlib.compress(content)):
        with pytest.raises(FormatError, match=r"^image: the image is damaged"):
            load_model(stored, "image")
