import pytest

from hebb_lab.frontend import scripts
from hebb_lab.locations import ASSETS

FOLDER = ASSETS / "scripts"


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.setattr(scripts, "_FOLDER", tmp_path)
    return lambda **texts: [(tmp_path / f"{name}.js").write_text(texts[name]) for name in texts]


def test_an_imported_script_comes_first_and_once(write):
    write(
        top='import {\n  low,\n} from "./low.js";\nexport function render() {}\n',
        low="export const low = 1;\n",
    )
    assert scripts.joined("top", "low") == "const low = 1;\nexport function render() {}\n"


def test_a_name_declared_twice_is_refused(write):
    write(one="const count = 1;\n", two="export function count() {}\n")
    with pytest.raises(ValueError, match="declares count"):
        scripts.joined("one", "two")


def test_an_import_that_joining_cannot_honour_is_refused(write):
    write(one='import { a as b } from "lodash";\n')
    with pytest.raises(ValueError, match=r"one\.js: write imports"):
        scripts.joined("one")


def test_scripts_that_import_each_other_are_refused(write):
    write(one='import "./two.js";\n', two='import "./one.js";\n')
    with pytest.raises(ValueError, match="need each other"):
        scripts.joined("one")


def test_comments_on_lines_of_their_own_go_and_all_else_stays():
    source = '// a\n\n/**\n * b\n */\nf(\n  /** @type {c} */ (d), // e\n  "//f",\n);\n'
    assert scripts.compact(source) == 'f(\n/** @type {c} */ (d), // e\n"//f",\n);\n'


def test_no_script_has_a_cycle_or_a_string_that_spans_lines():
    for path in FOLDER.rglob("*.js"):
        lines = scripts.joined(path.relative_to(FOLDER).with_suffix("").as_posix()).splitlines()
        assert not [line for line in lines if line.count("`") % 2], path.name
