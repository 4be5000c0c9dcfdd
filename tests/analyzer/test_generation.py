import pytest

from fomacg_py.base.errors import StreamError


def test_forms_of_a_reading(small):
    assert small.generate("learn<v><past>") == ["learned"]  # learnt is for analysis only
    assert small.generate("^look<v><past># up$") == ["looked up"]
    assert small.generate("look# up<v><past>") == ["looked up"]  # as a grammar writes it
    assert small.generate("a<det>") == ["~a"]
    assert small.generate("and\\/or<n><pl>") == ["and/ors"]
    assert small.generate("cafe\u0301<n><pl>") == ["cafés"]
    assert small.generate("cat<n>") == small.generate("cat<nonesuch>") == small.generate("") == []


@pytest.mark.parametrize(
    ("stream", "text"),
    [
        ("^Cat<n><pl>$ [^x$]^CAT<n><pl>$\\^\n", "Cats [^x$]CATS\\^\n"),
        ("^dog<n><sg>$ ^*dog$ ^@dog<n>$ ^$", "#dog *dog \\@dog "),
        ("^walkt/walk<v><past>$ ^dog/*dog$", "walked *dog"),
        ("cat<n><pl>\r\n\r\n look<v><inf># up \ndog<n>", "cats\n\n look up \n#dog"),
    ],
)
def test_streams_and_lines(small, stream, text):
    session, data = small.generation_session(), stream.encode()
    for at in range(len(data)):
        assert (session.feed(data[:at]) + session.feed(data[at:]) + session.finish()).decode() == text


@pytest.mark.parametrize(
    ("data", "message"), [(b"^cat<n", "cut off inside a cohort"), (b"^cat ^a$", r"has no \$ before")]
)
def test_a_cut_stream(small, data, message):
    session, output = small.generation_session(name="in"), b""
    with pytest.raises(StreamError, match=f"in:2:1: .*{message}") as caught:
        output += session.feed(b"^cat<n><pl>$\n" + data)
        session.finish()
    assert output + caught.value.output == b"cats\n"


def test_requests(small):
    errors = []
    session = small.generation_session(null_flush=True, on_error=errors.append)
    assert session.feed(b"^cat<n\0cat<n><pl>\0") == b"\0cats\0"
    assert len(errors) == 1


def test_a_word_that_an_earlier_step_has_marked_gets_no_second_mark(small):
    session = small.generation_session()
    assert session.feed(rb"^\@x<n>$ ^x<n>$") + session.finish() == rb"\@x #x"
