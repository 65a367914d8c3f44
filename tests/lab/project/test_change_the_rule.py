"""The page "Change the rule" and its notebook, which `python -m` on this module writes anew."""

from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

PAGE = Path(__file__).parents[3] / "docs" / "change-the-rule.md"
NOTEBOOK = PAGE.with_suffix(".ipynb")
CLAIMS = """
def shares(trace):
    parts = (trace.filters[-1] @ components) ** 2
    return parts / parts.sum(axis=1, keepdims=True)

assert by_hebb.status == "unstable"
assert shares(by_oja)[:, 0].min() > 0.9
np.testing.assert_allclose(np.linalg.norm(by_oja.weights.w_yx, axis=1), 1, atol=0.05)
assert np.diag(shares(by_sanger)).min() > 0.9
assert shares(by_foldiak).max(axis=1).min() < 0.9
errors = [each.subspace_error_db[-1] for each in (by_paper, by_sanger, by_foldiak)]
assert errors[0] == min(errors) and max(errors) < -10
"""


def notebook_of_page():
    parts = PAGE.read_text(encoding="utf-8").replace("```python", "```").split("```")
    kinds = (new_markdown_cell, new_code_cell)
    cells = [kinds[at % 2](part.strip(), id=f"cell-{at}") for at, part in enumerate(parts)]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return new_notebook(cells=cells, metadata={"kernelspec": kernel})


def test_the_notebook_says_what_the_page_says():
    stored = nbformat.read(NOTEBOOK, as_version=4)
    assert stored.cells == notebook_of_page().cells


@pytest.mark.slow
def test_the_notebook_runs_and_its_words_are_true():
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    notebook.cells.append(new_code_cell(CLAIMS + "print('all hold')"))
    NotebookClient(notebook, timeout=300, startup_timeout=300).execute()
    assert notebook.cells[-1].outputs[0].text == "all hold\n"


if __name__ == "__main__":
    nbformat.write(notebook_of_page(), NOTEBOOK)
