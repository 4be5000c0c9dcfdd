import gzip
import json
import lzma
import os
import shutil
from pathlib import Path

import pytest

from fomacg_py import build_analyzer, load_grammar
from fomacg_py.tools.corpus.receipts import claimed
from fomacg_py.tools.corpus.recipe import Recipe

DIX = """<dictionary><alphabet>abcdefghijklmnopqrstuvwxyz</alphabet>
<sdefs><sdef n="det"/><sdef n="n"/><sdef n="v"/></sdefs><section id="main" type="standard">
<e><p><l>a</l><r>a<s n="det"/></r></p></e>
<e><p><l>run</l><r>run<s n="n"/></r></p></e><e><p><l>run</l><r>run<s n="v"/></r></p></e>
</section></dictionary>"""


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_bad_files_do_not_stop_the_rest(corpus, jobs):
    data = corpus.sentence.encode()
    good = {"a": data, "b.gz": gzip.compress(data), "sub/c.xz": lzma.compress(data)}
    good["d"] = corpus.sentence.encode("utf-16")
    bad = {
        "cut": data + b"^cut",
        "latin": data + b"\xe9",
        "raw": b"Words.\n",
        "plain.gz": data,
        "cut.gz": gzip.compress(data)[:-9],
        "damaged.xz": lzma.compress(data)[:30] + bytes(60),
    }
    for name, content in {**good, **bad, "empty": b"", ".hidden": b"?"}.items():
        corpus.write(f"in/{name}", content)
    os.mkfifo("in/pipe")
    assert corpus.run("in", "absent", "-j", jobs) == "5 tagged, 0 up to date, 8 failed"
    assert corpus.status == 1
    assert {line.split(":")[0] for line in corpus.errors.splitlines()[:-1]} == {
        "absent",
        *(f"in/{name}" for name in (*bad, "pipe")),
    }
    expected = {f"{name}.tagged": corpus.tagged.encode() for name in ("a", "b", "sub/c", "d")}
    assert corpus.outputs() == {**expected, "empty.tagged": b""}
    assert not corpus.partials()


def test_raw_text_and_a_changed_analyzer(corpus):
    corpus.write("in/a", "a run\r\n".encode("utf-16"))
    for dix, tag in ((DIX, "n"), (DIX.replace('"det"', '"x"'), "n>/run<v")):
        corpus.write("a.dix", dix)
        analyzer = build_analyzer("a.dix")
        analyzer.save("a.fma")
        assert corpus.run("in", "-a", "a.fma") == "1 tagged, 0 up to date, 0 failed"
        output = corpus.outputs()["a.tagged"].decode()
        assert output == load_grammar("g.rlx").apply(analyzer.analyze("a run\n"))
        assert f"^run/run<{tag}>$" in output


def test_visl_and_compressed_outputs(corpus):
    corpus.write("in/a", '"<a>"\n\t"a" det\n"<run>"\n\t"run" v\n\t"run" n\n')
    corpus.run("in", "--compress", "gz", "--progress")
    assert gzip.decompress(corpus.outputs()["a.tagged.gz"]) == b'"<a>"\n\t"a" det\n"<run>"\n\t"run" n\n'
    assert "1/1 files: 100%" in corpus.errors


def test_only_what_has_changed_is_done_again(corpus):
    for name in "abcd":
        corpus.write(f"in/{name}")
    assert corpus.run() == "4 tagged, 0 up to date, 0 failed"
    os.utime("in/a", (1, 1))
    assert (corpus.run(), corpus.status) == ("0 tagged, 4 up to date, 0 failed", 0)
    before = os.stat("in/b")
    corpus.write("in/b", corpus.sentence.replace("run", "ran"))
    os.utime("in/b", ns=(before.st_atime_ns, before.st_mtime_ns))
    os.unlink("out/c.tagged")
    corpus.write("out/d.tagged", "damaged")
    assert corpus.run() == "3 tagged, 1 up to date, 0 failed"
    assert b"ran" in corpus.outputs()["b.tagged"]
    assert corpus.run("in", "--force").startswith("4 tagged")
    assert corpus.run("in", "--trace").startswith("4 tagged")
    for rules in ("SELECT (v) ;", "SELECT (n) ;"):
        corpus.write("g.rlx", "INCLUDE more.rlx ;")
        corpus.write("more.rlx", rules)
        assert corpus.run().startswith("4 tagged")


def test_a_failure_keeps_the_earlier_output_and_says_so(corpus):
    corpus.write("in/a")
    corpus.run()
    corpus.write("in/a", corpus.sentence + "^cut")
    assert corpus.run() == "0 tagged, 0 up to date, 1 failed"
    assert "from an earlier run" in corpus.errors and corpus.outputs() == {"a.tagged": corpus.tagged.encode()}


def test_names_do_not_clash_within_a_run_or_between_runs(corpus):
    names = ["one/x", "two/x", "one/y", "three/x", "three/y"]
    for name in names:
        corpus.write(name, f"[{name}]^a/a$")
    corpus.write("one/y.gz", gzip.compress(b"[one/y.gz]^a/a$"))
    assert corpus.run("one", "two/x", "./two/../two/x").startswith("4 tagged")
    corpus.write("list", "\ufeffthree/x \r\n\r\nthree/y\r\ntwo/x")
    assert corpus.run("--files-from", "list") == "2 tagged, 1 up to date, 0 failed"
    assert {name: data[1:-6].decode() for name, data in corpus.outputs().items()} == {
        "one/x.tagged": "one/x",
        "two/x.tagged": "two/x",
        "x.tagged": "three/x",
        "y.tagged": "one/y",
        "y.gz.tagged": "one/y.gz",
        "three/y.tagged": "three/y",
    }


def test_moved_inputs_keep_their_outputs(corpus):
    corpus.write("in/a")
    corpus.run()
    os.rename("in", "moved")
    assert corpus.run("moved") == "0 tagged, 1 up to date, 0 failed"


def test_outputs_are_never_taken_for_inputs(corpus):
    corpus.write("out/a")
    corpus.run("out")
    assert corpus.run("out") == "0 tagged, 1 up to date, 0 failed"


def test_two_runs_do_not_share_a_folder(corpus):
    corpus.write("in/a")
    with claimed("out", "out"):
        assert corpus.run() == "another run is writing in this folder"


def test_stored_damaged_and_newer_receipts(corpus, monkeypatch):
    monkeypatch.setattr(Recipe, "digest", lambda _: "0" * 64)  # a real one changes with each release
    corpus.write("in/a")
    corpus.run()
    (receipt,) = Path("out/.fomacg").glob("*.json")
    shutil.copy(Path(__file__).parent / "data" / "version1.json", receipt)
    assert corpus.run() == "0 tagged, 1 up to date, 0 failed"
    fields = json.loads(receipt.read_text())
    for damaged in (
        "{",
        "[]",
        json.dumps({**fields, "name": "../a.tagged"}),
        json.dumps({**fields, "input": 1}),
    ):
        receipt.write_text(damaged)
        assert corpus.run() == "1 tagged, 0 up to date, 0 failed"
    receipt.write_text(json.dumps({**fields, "version": 2}))
    assert "newer release" in corpus.run()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["in"], "give --analyzer"),
        (["-g", "g.rlx"], "give the files"),
        (["-g", "g.rlx", "in", "-w"], "need --analyzer"),
        (["-g", "g.rlx", "in", "--encoding", "none"], "not a known text encoding"),
        (["-g", "g.rlx", "in", "-o", "g.rlx"], "cannot write in the folder"),
    ],
)
def test_usage_faults(corpus, arguments, message):
    assert message in corpus.run(*arguments, base=())
    assert corpus.status == 1
