import pytest

from fomacg_py import StreamError
from fomacg_py.streams.apertium import written_readings
from fomacg_py.streams.apertium_splitter import Splitter
from fomacg_py.streams.written import pieces, spellings

APERTIUM = "[^x$ \\]]\\^ ^a\\/b/go<v># on/b$ [[w]]^c/c<n>$\0]\\"


@pytest.mark.parametrize("size", [1, 2, 3, 100])
def test_chunks_of_any_size_give_the_same_pieces(size):
    splitter = Splitter()
    found = [p for at in range(0, len(APERTIUM), size) for p in splitter.feed(APERTIUM[at : at + size])]
    found += splitter.finish()
    assert "".join(text for _, text in found) == APERTIUM
    kinds = [kind for kind, _ in found if kind != "text"]
    assert kinds == ["superblank", "cohort", "superblank", "cohort", "nul"]


def test_apertium_as_written():
    assert pieces(APERTIUM, "apertium")[1:] == ["^c/c<n>$\0]\\"]
    assert written_readings(spellings(APERTIUM)[0]) == ["go<v># on", "b"]
    with pytest.raises(StreamError, match="in.txt:2: the stream is cut off"):
        spellings("\n^a", "in.txt")


def test_visl_pieces_leave_out_what_commands_hide():
    parts = [
        '<s>\n"<a>"\r\n\t"a" n\n; "<gone>"\n\0',
        '"<b>"\n<STREAMCMD:IGNORE>\n"<x>"\n<STREAMCMD:RESUME>\n',
        '"<c>"\n<STREAMCMD:EXIT>\n"<y>"\n',
    ]
    assert pieces("".join(parts), "visl") == parts
