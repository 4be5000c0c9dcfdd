import subprocess
import sys

import pytest

from fomacg_py.analyzer import Analyzer, is_analyzer, load_analyzer
from fomacg_py.base.errors import FormatError, InputError


def test_format_1_still_opens(data):
    analyzer = load_analyzer(data / "format-1.fma")
    assert analyzer.analyze("L'café·s walkt in front of 3.5 cats-ci.a") == (
        "^L'/Le<det>$ ^café·s/*café·s$ ^walkt/walk<vblex><past>$ ^in front of/in front of<pr>$ "
        "^3.5/3.5<num>$ ^cats/cat<n><pl>$ ^-ci/ci<det>$^./.<sent>$^a/a<det>$"
    )
    assert analyzer.generate("walk<vblex><past>") == ["walked"]
    assert analyzer.tag_map == {"v": ("vblex",)}
    assert is_analyzer((data / "format-1.fma").read_bytes()[:8])


def test_format_2_still_opens(data):
    analyzer = load_analyzer(data / "format-2.fma")
    assert analyzer.lookup("light", show_weights=True, max_readings=1) == ["light<v><W:0.500000>"]
    assert analyzer.lookup("cranseed", compounds=True) == ["cran<n>+seed<n>"]


def test_other_files_are_refused(small, data, tmp_path):
    stored = small.to_bytes()
    for content, cause in [
        (b"", "is empty"),
        ((data / "small.dix").read_bytes(), "not a fomacg analyzer; `fomacg build`"),
        (stored[:8] + b"\3" + stored[9:], "has format 3.*upgrade"),
        (stored[:-1], "cut off"),
        (stored + b"\n", "its header says"),
        (stored.replace(b"\r\n", b"\n"), "copied as text"),
    ]:
        (tmp_path / "a.fma").write_bytes(content)
        with pytest.raises(FormatError, match=f"a.fma: .*{cause}"):
            load_analyzer(tmp_path / "a.fma")
    with pytest.raises(InputError, match="cannot read"):
        load_analyzer(tmp_path)


def test_every_cut_and_every_changed_byte_is_noticed(small):
    stored = small.to_bytes()
    for at in range(len(stored)):
        for damaged in (stored[:at], stored[:at] + bytes([stored[at] ^ 1]) + stored[at + 1 :]):
            with pytest.raises(FormatError):
                Analyzer(damaged)


def test_loading_imports_nothing_heavy(small_file):
    code = (
        "import sys; from fomacg_py.analyzer import load_analyzer; load_analyzer(sys.argv[1]).analyze('cat');"
        "print(*{'lxml', 'pyfoma', 'numpy', 'fomacg_py.paradigms'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code, small_file]).strip() == b""
