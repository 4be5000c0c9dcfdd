import os
import re
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
README = (ROOT / "README.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", README, re.DOTALL)


def block_with(words):
    (block,) = [block for block in blocks("sh") if words in block]
    return block


def shell(commands, folder):
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    environment = {**os.environ, "PATH": path}
    return subprocess.check_output(["sh", "-ec", commands], cwd=folder, env=environment, encoding="utf-8")


def test_the_first_command_tags_a_sentence(tmp_path):
    output = shell(blocks("sh")[0].partition("pip install . && ")[2], tmp_path)
    assert "^arrow/arrow<n><sg>$" in output


def test_the_commands_of_use(tmp_path):
    output = shell(block_with("fomacg example"), tmp_path)
    assert "blick\tblicked\t" in output and "blog,blogging," in output
    assert (tmp_path / "demo" / "tagged.txt").stat().st_size


def test_the_links(tmp_path):
    assert "fomacg" in shell(block_with("fomacg link"), tmp_path)


@pytest.mark.skipif(
    not Path("/usr/share/apertium/modes/nob-nno.mode").exists(), reason="needs apertium-nno-nob"
)
def test_the_pair(tmp_path):
    assert "katt<n>" in shell(block_with("--pair"), tmp_path)


def test_the_treebank(tmp_path):
    words = ["1 They they PRON", "2 walk walk VERB", "3 . . PUNCT"]
    sentence = "".join(word.replace(" ", "\t") + "\t_" * 6 + "\n" for word in words)
    (tmp_path / "train.conllu").write_text(f"{sentence}\n" * 20)
    assert "VERB" in shell(block_with("fomacg bootstrap"), tmp_path)


def test_every_page_is_in_the_table():
    assert [page.name for page in ROOT.glob("docs/*.md") if f"(docs/{page.name})" not in README] == []


def test_the_python_example():
    (code,) = blocks("python")
    assert "assert " in code
    subprocess.run([sys.executable, "-c", code], check=True)


def test_every_link_in_the_manual_leads_somewhere():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}

    broken = []
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        text = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
        for file, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", text):
            target = page.parent / file if file else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {file}#{anchor}")
    assert broken == []
