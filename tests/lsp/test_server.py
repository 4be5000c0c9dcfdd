import pytest

SETS = "LIST Noun = n np ;\nLIST Det = det ;\nSET Head = Noun OR (prn pers) ;\n"
MAIN = "INCLUDE sets.cg3 ;\nSECTION\nSELECT:noun Noun IF (-1 Det) (1 $$Noun) ;\nREMOVE Head IF (1 Det) ;\n"


@pytest.fixture
def project(editor):
    (editor.folder / "sets.cg3").write_text(SETS)
    editor.open("main.cg3", MAIN)
    assert editor.notes("main.cg3") == []
    return editor


def places(locations):
    return sorted((each["uri"].rpartition("/")[2], *each["range"]["start"].values()) for each in locations)


def renamed(answer):
    return places({"uri": uri, **edit} for uri, edits in answer["changes"].items() for edit in edits)


def fixes(editor, name, line):
    actions = editor.ask("codeAction", name, line, context={"diagnostics": []})
    return [action["edit"]["changes"][editor.uri(name)][0]["newText"] for action in actions]


def test_an_error_comes_and_goes_without_saving(project):
    project.type("main.cg3", 3, 7, 11, "Haed")
    assert project.notes("main.cg3") == [(3, 7, None)]
    assert fixes(project, "main.cg3", 3) == ["Head"]
    project.type("main.cg3", 3, 7, 11, "Head")
    assert project.notes("main.cg3") == []


def test_findings_have_fixes(editor):
    editor.open("g.cg3", "LIST Det = det ;\nREMOVE (Det) ;\nREMOVE (“a”) (NOT 1C Det) ;\nLIST Idle = x ;\n")
    kinds = ["set-as-tag", "typo", "not-careful", "unused-set"]
    assert [code for *_, code in sorted(editor.notes("g.cg3"))] == kinds
    assert [fixes(editor, "g.cg3", line) for line in (1, 2, 3)] == [["Det"], ['"a"', "NEGATE 1C Det"], [""]]


def test_a_tag_where_a_set_belongs_gets_parentheses(editor):
    editor.open("g.cg3", "REMOVE (vblex) ;\nSELECT vblex ;\n")
    assert editor.notes("g.cg3") == [(1, 7, None)]
    assert fixes(editor, "g.cg3", 1) == ["(vblex)"]


def test_a_look_alike_character_is_replaced(editor):
    editor.open("g.cg3", "REMOVE (v) IF (\u22121C (n)) ;\n")
    assert editor.notes("g.cg3") == [(0, 15, None)]
    assert fixes(editor, "g.cg3", 0) == ["-1C"]


def test_proofs_follow_and_an_edit_withdraws_them(editor):
    editor.open("g.cg3", "REMOVE (v) IF (1 (n)) (NOT 1 (n)) ;\n")
    assert editor.notes("g.cg3", "contradiction") == [(0, 0, "contradiction")]
    editor.type("g.cg3", 0, 15, 16, "2")
    assert editor.notes("g.cg3") == []


def test_columns_are_in_utf16_and_a_form_feed_ends_no_line(editor):
    editor.open("g.cg3", '\f\r\nLIST A = "𐌰𐌱" ; REMOVE A ;\r\n')
    assert editor.notes("g.cg3") == []
    editor.type("g.cg3", 1, 25, 26, "Missing")
    assert editor.notes("g.cg3") == [(1, 25, None)]


def test_definitions_and_references_cross_includes(project):
    assert places(project.ask("definition", "main.cg3", 2, 36)) == [("sets.cg3", 0, 5)]
    assert places(project.ask("definition", "main.cg3", 0, 10)) == [("sets.cg3", 0, 0)]
    uses = [("main.cg3", 2, 12), ("main.cg3", 2, 34), ("sets.cg3", 2, 11)]
    assert places(project.ask("references", "main.cg3", 2, 12, context={"includeDeclaration": False})) == uses


def test_an_included_file_is_read_with_all_its_grammars(editor):
    (editor.folder / "main.cg3").write_text(MAIN)
    (editor.folder / "other.cg3").write_text("INCLUDE sets.cg3 ;\nREMOVE Noun ;\n")
    editor.open("sets.cg3", SETS + "LIST Idle = x ;\n")
    editor.until(lambda: len(editor.diagnostics.get(editor.uri("sets.cg3"), ())) == 1)
    assert editor.notes("sets.cg3") == [(3, 0, "unused-set")]
    assert renamed(editor.ask("rename", "sets.cg3", 0, 6, newName="N")) == [
        *(
            ("main.cg3", 2, 12),
            ("main.cg3", 2, 34),
            ("other.cg3", 1, 7),
            ("sets.cg3", 0, 5),
            ("sets.cg3", 2, 11),
        )
    ]
    editor.type("sets.cg3", 1, 5, 8, "Article")
    editor.until(lambda: editor.diagnostics.get(editor.uri("main.cg3")))
    assert editor.notes("main.cg3") == [(2, 24, None), (3, 18, None)]


def test_a_part_loses_its_errors_when_its_grammar_is_opened(editor):
    editor.open("rules.txt", "REMOVE Noun ;")
    assert editor.notes("rules.txt") == [(0, 7, None)]
    editor.open("main.txt", "LIST Noun = n ;\nINCLUDE rules.txt ;")
    editor.until(lambda: editor.diagnostics[editor.uri("rules.txt")] == [])
    assert places(editor.ask("definition", "rules.txt", 0, 8)) == [("main.txt", 0, 5)]


def test_renaming_reaches_names_inside_tags_and_leaves_tags_alone(editor):
    editor.open(
        "g.cg3", "LIST A = A ;\nLIST A += b ;\nSTATIC-SETS = A ;\nADD (<{A}>v) (SET:A) IF (1 &&A) ; # A\n"
    )
    assert [place[1:] for place in renamed(editor.ask("rename", "g.cg3", 0, 5, newName="B"))] == [
        *((0, 5), (1, 5), (2, 14), (3, 7), (3, 18), (3, 29))
    ]


@pytest.mark.parametrize(
    ("name", "cause"),
    [("Det", "has the name Det already"), ("a b", "cannot be a name"), ("SAFE", "with that name")],
)
def test_a_name_that_would_change_the_grammar_is_refused(project, name, cause):
    assert cause in project.ask("rename", "main.cg3", 3, 8, newName=name)


def test_completion_in_an_unfinished_rule(project):
    project.type("main.cg3", 4, 0, 0, "SELECT Head IF (1 $$no")
    (item,) = project.ask("completion", "main.cg3", 4, 22)["items"]
    assert (item["label"], item["textEdit"]["range"]["start"]["character"]) == ("Noun", 20)
    everything = project.ask("completion", "main.cg3", 4, 18)["items"]
    assert [item["label"] for item in everything] == ["Det", "Head", "Noun"]


def test_hover_spells_out_a_sets_members(project):
    text = project.ask("hover", "main.cg3", 3, 8)["contents"]["value"]
    assert "SET Head = Noun OR (prn pers) ;" in text
    assert {"n", "np"} < set(text.partition("members:")[2].split())


def test_the_outline(project):
    include, section = project.ask("documentSymbol", "main.cg3")
    assert (include["name"], section["name"], section["range"]["end"]["line"]) == ("sets.cg3", "SECTION 1", 3)
    assert [rule["name"] for rule in section["children"]] == ["noun", "REMOVE Head IF (1 Det) ;"]


def test_hits_and_lost_gold_readings(start, tmp_path):
    (tmp_path / "in.txt").write_text("^the/the<det>$ ^run/run<n>/run<v>$ ^a/a<det>$ ^go/go<n>/go<v>$")
    (tmp_path / "gold.txt").write_text("^the/the<det>$ ^run/run<n>$ ^a/a<det>$ ^go/go<v>$")
    editor = start("--corpus", "in.txt", initializationOptions={"gold": "gold.txt"})
    editor.open("g.cg3", "REMOVE (adj) ;\nSELECT (n) IF (-1 (det)) ;\n")
    titles = [lens["command"]["title"] for lens in editor.ask("codeLens", "g.cg3")]
    assert titles == ["0 hits, 0 gold readings lost", "2 hits, 1 gold reading lost"]
    assert editor.notes("g.cg3", "lost-gold") == [(1, 0, "lost-gold")]
    assert "[go]" in editor.ask("hover", "g.cg3", 1, 2)["contents"]["value"]
    editor.type("g.cg3", 1, 0, 0, '"<run>" ')
    assert [hint["label"] for hint in editor.ask("inlayHint", "g.cg3", 1)] == ["1 hit, 0 gold readings lost"]


def test_a_missing_corpus_is_named(start):
    editor = start("--corpus", "nowhere.txt", "--ignore", "unused-set")
    editor.open("g.cg3", "LIST Idle = x ; REMOVE (v) ;")
    assert editor.ask("codeLens", "g.cg3") == editor.notes("g.cg3") == []
    assert "nowhere.txt" in editor.messages[0]
