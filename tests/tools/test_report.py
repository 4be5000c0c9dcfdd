import json

import pytest

LINES = "#rules tbody tr.opens td:first-child"


def search(browser, text):
    browser.evaluate("document.querySelector('#search').select()")
    browser.call("Input.insertText", text=text)


def test_figures(fomacg, folder):
    result = fomacg("report", "g.rlx", "in.txt", "--gold", "gold.txt", "--json").json
    assert [(r["hits"], r["removed"], r["errors"]) for r in result["rules"]] == [
        (2, 2, 1),
        (1, 1, 0),
        (0, 0, 0),
    ]
    assert result["rules"][0]["milliseconds"] > 0
    assert result["never_fired"] == [2]
    assert {"tags": ["n", "v"], "cohorts": 1, "words": [["man", 1]]} in result["ambiguities"]
    assert not (folder / "report.html").exists()


def test_ambiguity_by_section(fomacg, write):
    rules = (
        "REMOVE (a) ;\nSECTION\nREMOVE (b) ;\nSECTION\nSECTION\nREMOVE (c) ;\nAFTER-SECTIONS\nREMOVE (d) ;"
    )
    files = write("r.rlx", rules), write("t.txt", "^w/w<a>/w<b>/w<c>/w<d>/w<e>$")
    stages = fomacg("report", *files, "--json").json["stages"]
    assert [(stage["name"], stage["readings_per_cohort"]) for stage in stages] == [
        ("Input", 5),
        ("Before sections", 4),
        ("Section 1", 3),
        ("Section 3", 2),
        ("After sections", 1),
    ]


def test_limits_and_mistakes(fomacg, folder):
    assert fomacg("report", "g.rlx", "in.txt", "--gold", "gold.txt", "--min-recall", 90).status == 1
    assert (folder / "report.html").exists()
    assert fomacg("report", "g.rlx", "in.txt", "--max-readings", 1.1).status == 1
    assert "need --gold" in fomacg("report", "g.rlx", "in.txt", "--min-recall", 90).err
    assert fomacg("report", "g.rlx", "in.txt", "-o", "in.txt").status == 1
    assert (folder / "in.txt").read_text().startswith("^the")


def test_the_parts_of_the_page(page):
    browser = page("g.rlx", "in.txt", "--gold", "gold.txt")
    assert browser.texts(".card b") == ["1.167", "16.67%", "71.43%", "83.33%", "2", "3"]
    assert browser.texts("#chart .bar") == ["1.417", "1.167", "1.167"]
    widths = browser.evaluate("[...document.querySelectorAll('.bar i + i')].map(e => e.offsetWidth)")
    assert widths[0] / widths[1] == pytest.approx(5 / 2, rel=0.05)
    assert browser.texts("#idle code.source") == ["REMOVE:unused (adv) ;"]
    assert browser.texts("#ambiguities .tags") == ["det", "prn", "n", "v"]
    assert browser.texts("#sentences .list del") == ["duck<v>", "swim<n>", "duck<v>"]
    assert browser.texts("#sentences .list del.lost") == ["duck<v>"]
    struck = "getComputedStyle(document.querySelector('.list del')).textDecorationLine"
    assert browser.evaluate(struck) == "line-through"


def test_sorting_searching_and_examples(page):
    browser = page("g.rlx", "in.txt")
    assert browser.texts(LINES) == ["6", "7", "9"]
    browser.click("#rules th[aria-sort] button")
    assert browser.texts(LINES) == ["9", "7", "6"]
    search(browser, "barrier NOUN")
    assert browser.texts(LINES) == ["7"]
    browser.click(LINES)
    assert browser.texts("#rules .focus b") == ["swims"]
    browser.click("#sentences .list del")
    assert browser.texts("#rules [aria-expanded=true] td:first-child") == ["6"]


def test_sorting_reaches_beyond_the_page(page, write):
    browser = page(write("r.rlx", "".join(f"REMOVE (t{i}) ;\n" for i in range(120))), "in.txt")
    browser.click("#rules th button")
    browser.click("#rules th button")
    assert browser.texts(LINES) == [str(line) for line in range(120, 95, -1)]
    browser.click("#rules .pager button:last-child")
    assert browser.texts(LINES)[0] == "95"


def test_users_text_stays_text(page, write):
    words = ["<script>alert(1)</script>", "</script><img/src=x>", "<!--", "&amp;$data", "\u2028שלום"]
    text = "".join(f'"<{word}>"\n\t"x{word}" <b> n\n\t"x{word}" <i> v\n\t"y" <u>\n' for word in words)
    rule = 'REMOVE:<b> (v) IF (NOT 1 ("</script><p>")) ;'
    browser = page(write("<i>&.rlx", rule), write("<u>.txt", text))
    browser.click(LINES)
    browser.click("#ambiguities tbody tr")
    assert browser.texts("#sentences .cohort > b") == words
    assert browser.texts("h1") == ["<i>&.rlx"]
    assert browser.texts("#rules .source") == [rule]
    assert browser.evaluate("[document.scripts.length, document.querySelectorAll('img, u').length]") == [2, 0]
    assert json.loads(browser.texts("#data")[0])["input"] == "<u>.txt"


def test_the_page_on_standard_output(fomacg, folder):
    out = fomacg("report", "g.rlx", "in.txt", "-o", "-").out
    assert out.startswith("<!DOCTYPE html>") and out.endswith("</html>\n")
    assert not (folder / "-").exists()
    assert "cannot share" in fomacg("report", "g.rlx", "in.txt", "-o", "-", "--json").err
