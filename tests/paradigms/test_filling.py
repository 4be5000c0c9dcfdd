"""Partial tables: the slots that a word lacks, and the forms inferred for them."""

import pickle

import pytest

from fomacg_py.analyzer import load_analyzer
from fomacg_py.paradigms import Filler, Inflector, learn, load_model, with_inferred


def sheet(text):
    return "".join(row.strip().replace(" ", "\t") + "\n" for row in text.split("|"))


WALK = sheet("walk walk V;NFIN | walk walked V;PST | walk walking V;PTCP | walk walks V;3;SG")
PARTIAL = WALK + sheet("jump jump V;NFIN | jump jumps V;3;SG | lift lifted V;PST | lift lifting V;PTCP")
TALO = sheet("talo talossa N;IN+ESS;SG | talo taloissa N;IN+ESS;PL | talo talona N;FRML;SG")
AMAR = sheet("amar amo V;1;SG | amar amamos V;1;PL | hablar hablo V;1;SG | hablar hablamos V;1;PL")


def forms(table):
    return [form for form, _ in table]


@pytest.fixture
def saved(learned, write):
    def saved(content):
        learned(content).save(path := write("", "model"))
        return path

    return saved


def test_a_known_word_gets_the_slots_that_it_lacks(learned):
    assert forms(Inflector(learned(PARTIAL)).inflect("jump")) == ["jump", "jumped", "jumping", "jumps"]


def test_a_new_word_does_not_inherit_gaps(learned):
    model = learned(PARTIAL)
    assert forms(Inflector(model).inflect("bump")) == ["bump", "bumped", "bumping", "bumps"]
    assert forms(Inflector(model, keep_gaps=True).inflect("bump")) == ["bump", "bumps"]


def test_a_noun_gets_no_slots_of_another_gender_or_part_of_speech(learned):
    nouns = sheet("gato gato N;MASC;SG | gato gatos N;MASC;PL | casa casa N;FEM;SG | casa casas N;FEM;PL")
    model = learned(WALK + nouns + sheet("mesa mesa N;FEM;SG"))
    assert Inflector(model).inflect("mesa") == [("mesa", ("N", "FEM", "SG")), ("mesas", ("N", "FEM", "PL"))]


def test_a_slot_that_no_table_has_is_reached_by_proportion(learned):
    assert Filler(learned(TALO)).fill("talo", [], [("N", "FRML", "PL")]) == ["taloina"]


def test_given_forms_decide_between_classes(learned):
    strong = sheet("sing sang V;PST | sing sung V;PTCP | ring rang V;PST | ring rung V;PTCP")
    weak = sheet("wing winged V;PST | wing winged V;PTCP | ding dinged V;PST | ding dinged V;PTCP")
    filler = pickle.loads(pickle.dumps(Filler(learned(strong + weak))))
    assert filler.fill("ping", [("pang", ("V", "PST"))], [("V", "PTCP")]) == ["pung"]
    assert filler.fill("ping", [("pinged", ("V", "PST"))], [("V", "PTCP")]) == ["pinged"]


@pytest.mark.parametrize("ban", ["jump\t*jumped\tV;PST\n", "jump\t*jumped\n"])
def test_a_starred_form_is_never_inferred(ban, learned, saved, fomacg):
    model = learned(PARTIAL + ban)
    assert forms(Inflector(model).inflect("jump")) == ["jump", "jumping", "jumps"]
    assert Filler(model).fill("jump", [], [("V", "PST")]) == [""]
    asked = "jump\t\tV;PST\n" + ban
    status, out, said = fomacg("inflect", saved(PARTIAL), "--fill", stdin=asked)
    assert (status, out) == (0, asked) and "<stdin>:1: left empty" in said


@pytest.mark.parametrize(
    "template",
    [
        "kick\tkicks\tV;3;SG\nkick\t{}\tV;PST\n",
        '# verbs\nlemma,form,tags,gloss\n\nkick,{},V;PST,"hit, with a foot"\n',
        "tags\tlemma\tform\nV;PST\tkick\t{}\n",
        "lemma,V;PST,V;3;SG\nkick,{},-\n",
        "kick\t{}\tPST;V\n",
        "kick\t{}\tv;pst\n",
    ],
)
def test_fill_changes_only_the_blanks(template, saved, fomacg):
    status, out, _ = fomacg("inflect", saved(PARTIAL), "--fill", stdin=template.format(""))
    assert (status, out) == (0, template.format("kicked"))


def test_fill_takes_its_file_after_the_flag(saved, write, fomacg):
    asked = write(TALO + "talo\t\tN;FRML;PL\n", "asked")
    assert fomacg("inflect", saved(WALK), "--fill", asked) == (0, TALO + "talo\ttaloina\tN;FRML;PL\n", "")


def test_fill_goes_on_past_a_slot_that_nothing_leads_to(saved, fomacg):
    status, out, said = fomacg("inflect", saved(WALK), "--fill", stdin="kick\t\tN;PL\nkick\t\tV;PST\n")
    assert (status, out) == (0, "kick\t\tN;PL\nkick\tkicked\tV;PST\n")
    assert said.startswith("<stdin>:1: left empty")


def test_fill_refuses_rows_without_a_place_for_the_form(saved, fomacg):
    status, out, said = fomacg("inflect", saved(WALK), "--fill", stdin="kick\tV;PST\n")
    assert (status, out) == (1, "") and "<stdin>:1: --fill needs" in said


def test_a_lemma_that_fits_no_paradigm_gets_the_nearest_table(saved, fomacg):
    status, out, said = fomacg("inflect", saved(AMAR), stdin="comer\n")
    assert (status, out) == (0, sheet("comer como V;1;SG | comer comemos V;1;PL"))
    assert "<stdin>:1: no paradigm fits comer" in said


def test_such_a_lemma_does_not_stop_learn(write):
    notes = []
    parts = write(sheet("comer como V;1;SG | cantar canto V;1;SG"), "parts")
    inflector = Inflector(learn(write(AMAR), parts=[parts], notify=notes.append), keep_gaps=True)
    assert forms(inflector.inflect("cantar")) == ["canto", "cantamos"]
    assert [tags for _, tags in inflector.inflect("comer")] == [("V", "1", "SG"), ("V", "1", "PL")]
    assert "parts:1: no paradigm fits comer" in notes[0]


def test_principal_parts_may_come_without_tags(write, rows):
    notes = []
    tables = write(sheet("sing sang V;PST | walk walked V;PST"))
    model = learn(tables, parts=[write("sink\nsank\n\nstalk\nstolk\n", "parts")], notify=notes.append)
    assert rows(model) - rows(learn(tables)) == {"sink sank V;PST", "stalk stalked V;PST"}
    assert "parts:4: left out" in notes[0] and "stolk" in notes[0]


def test_inferred_forms_enter_an_analyzer_only_on_request(saved, fomacg, tmp_path, rows):
    model, built = saved(PARTIAL), tmp_path / "analyzer"
    assert fomacg("build", model, "-o", built)[0] == 0
    assert load_analyzer(built).lookup("jumped") == []
    assert fomacg("build", model, "--inferred", "-o", built)[0] == 0
    assert load_analyzer(built).lookup("jumped") == ["jump<V><PST>"]
    assert len(rows(with_inferred(load_model(model)))) == 12


def test_the_weights_of_votes_are_stored_as_version_2(trained, stored, write):
    trained.save(path := write("", "model"))
    assert path.read_text().startswith("fomacg paradigms 2\n")
    assert load_model(path).weights.votes == trained.weights.votes != {}
    assert Filler(stored).fill("pony", [], [("N", "PL")]) == ["ponies"]


def test_a_small_lexicon_does_not_hold_new_spellings_against_a_form(english):
    plurals = [Filler(english).fill(lemma, [], [("N", "PL")]) for lemma in ("baby", "army", "toy")]
    assert plurals == [["babies"], ["armies"], ["toys"]]


def test_a_paradigm_that_spells_the_given_forms_settles_a_doubt(learned):
    model = learned("inf,past,pp\nwalk,walked,walked\njump,jumped,jumped\nsing,sang,sung\nring,rang,rung\n")
    assert Filler(model).fill("drink", [("drank", ("past",))], [("pp",)]) == ["drunk"]


def test_a_stored_model_of_version_2_opens_whole(data, write):
    model = load_model(data / "format-2.model")
    model.save(path := write("", "model"))
    assert path.read_text() == (data / "format-2.model").read_text()
    assert Filler(model).fill("spring", [], [("past",)]) == ["sprang"]
