import pytest

from hebb_lab.frontend import scripts


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.setattr(scripts, "_FOLDER", tmp_path)
    return lambda **texts: [(tmp_path / f"{name}.js").write_text(texts[name]) for name in texts]


def test_an_imported_script_comes_first_and_once(write):
    write(
        top='import {\n  low,\n} from "./low.js";\nexport function render() {}\n',
        low="export const low = 1;\n",
    )
    assert scripts.joined("top", "low") == "const low = 1;\n\nexport function render() {}\n"


def test_a_name_declared_twice_is_refused(write):
    write(one="const count = 1;\n", two="export function count() {}\n")
    with pytest.raises(ValueError, match="declares count"):
        scripts.joined("one", "two")


def test_an_import_that_joining_cannot_honour_is_refused(write):
    write(one='import { a as b } from "lodash";\n')
    with pytest.raises(ValueError, match=r"one\.js: write imports"):
        scripts.joined("one")
