from fomacg_py.analyzer.table import Table

STREAM = (
    "[<p>]^猫/猫<n>$ ☃ \\$ ^don't/do<v>+not<adv>/d\\/o<n># it$^./.<sent>$\n^wug/*wug$ \x1b\\[2J"
).encode()
TABLE = """\
猫            猫            n
☃
$
don't         do+not        v + adv
              d/o# it       n
.             .             sent

wug                         unknown
\\x1b[2J
"""


def test_a_table_in_chunks_of_any_size():
    for at in range(len(STREAM)):
        table = Table()
        assert (table.feed(STREAM[:at]) + table.feed(STREAM[at:]) + table.finish()).decode() == TABLE


def test_a_request_is_answered_without_a_full_stop():
    assert Table(null_flush=True).feed(b"^cat/cat<n>$\0^a/").split() == [b"cat", b"cat", b"n", b"\0"]
