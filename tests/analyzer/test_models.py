from fomacg_py.analyzer import build_analyzer
from fomacg_py.paradigms import to_att, to_dix


def test_every_form_has_its_analysis_and_back(model):
    analyzer = build_analyzer(model)
    assert analyzer.analyze("Höre auf") == "^Höre auf/Aufhören<V><PRS>$"
    for lemma, form, tags in model.entries():
        reading = lemma + "".join(f"<{tag}>" for tag in tags)
        assert analyzer.lookup(form) == [reading]
        assert analyzer.generate(reading) == [form]


def test_sources_join_and_tags_are_renamed(model, data, tmp_path):
    model.save(tmp_path / "model")
    (tmp_path / "tags").write_text("V\tvblex\nPTCP\tpp\tpast\nPRS\n")
    analyzer = build_analyzer([tmp_path / "model", data / "small.dix"], tag_map=tmp_path / "tags")
    assert analyzer.analyze("gemacht bin cats") == (
        "^gemacht/machen<vblex><pp><past>$ ^bin/sein<vblex>$ ^cats/cat<n><pl>$"
    )


def test_exports_give_the_same_analyses(model, build, peer, in_order, tmp_path):
    text = " ".join(form for _, form, _ in model.entries()) + " Gemacht, gemachte höre.\n"
    expected = build_analyzer(model).analyze(text)
    assert build(to_att(model)).analyze(text) == expected
    assert build(to_dix(model)).analyze(text) == expected
    peer("lt-comp", "lr", tmp_path / "source", tmp_path / "lr.bin")
    assert in_order(peer("lt-proc", tmp_path / "lr.bin", stdin=text)) == expected
