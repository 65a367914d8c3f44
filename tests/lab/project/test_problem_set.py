"""The problem set's two notebooks, which `python -m` on this module writes anew."""

import os
import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

FOLDER = Path(__file__).parents[3] / "docs" / "problem-set"
LEFT_OUT = {"problems.ipynb": "solution", "solutions.ipynb": "starter"}
EXERCISES = 9

# Each is an exercise, a part of its solution, and what a student might write in its place.
# Some end with words that the hint must have.
MISTAKES = [
    (1, "s.alpha * w.w_yx) / d_y", "s.alpha * w.w_yx) / w.d_y"),
    (1, "s.gamma * off", "off"),
    (1, "s.alpha + z[", "1 + z["),
    (1, "off(np.outer(z, z))", "np.outer(z, z)"),
    (1, "return w.replace", "w.replace", "Return"),
    (1, ", d_y=d_y, d_z=d_z)", ")", "d_y is wrong"),
    (1, "w.w_yy) / d_y[:, None]", "w.w_yy) / (d_y + 1)", "w_yy is wrong"),
    (1, "w.w_zz) / d_z[:, None]", "w.w_zz) / d_z", "w_zz is wrong"),
    (2, ", same_start=True", "", "same start"),
    (2, '"alpha")', '"alpha", as_index=False)', "index"),
    (2, ".mean()", ".mean().values.tolist()", "should be a frame"),
    (2, ".mean()", '.agg(["mean"])', "series"),
    (2, ".mean()", ".median()"),
    (2, "range(5)", "[0]"),
    (2, '"alpha"', '"seed"'),
    (3, "10 * np", "20 * np"),
    (3, "-U.shape[1] :", "-4:"),
    (3, "-U.shape[1] :", ": U.shape[1]"),
    (3, "lag = trace.subspace_error_db[-1] - ", "lag = "),
    (3, "[-1] - ", " - ", "lag should be one number"),
    (3, "U.T) ** 2))", "U.T) ** 2, axis=0))", "one number"),
    (3, "np.log10", "np.log"),
    (4, "np.argsort(overlap)[-4:]", "np.abs(w.w_yx @ U).argmax(axis=0)", "repeated"),
    (4, "np.argsort(overlap)[-4:]", "overlap >= np.sort(overlap)[-4]", "mask"),
    (4, "np.argsort", "np.sort", "numbers 0 to 9"),
    (4, "[-4:]", "[-4:] + 1", "numbers 0 to 9"),
    (4, "[-4:]", "[-4]", "should be four"),
    (4, "return ", "", "[None]"),
    (4, "w.w_yx @ U", "w.w_yx"),
    (4, "[-4:]", "[:4]"),
    (4, "[-4:]", ""),
    (5, "rows[chosen] = U.T", "pass"),
    (5, "rows * stretch[:, None]", "rows"),
    (5, "w.replace(w_yx=", "w.replace(d_y=w.d_y / 2, w_yx=", "Leave d_y"),
    (5, "rows[chosen]", "rows[:4]", "survived"),
    (6, "-slope / 2", "-slope", "−2p"),
    (6, "-slope / 2", "slope / 2", "positive"),
    (6, "-slope / 2", "1 - run.settings.noise", "Measure it"),
    (6, ">= run.samples[-1] / 10", "> 0", "whole run"),
    (6, "run.samples[-1] / 10", "run.samples[len(run.samples) // 10]"),
    (6, "run.samples[-1] / 10", "run.samples[-1] * 0.9"),
    (6, "run.samples[-1] / 10", "20_000"),
    (6, "State.DROPPED", "State.ACTIVE"),
    (6, "return -slope / 2", "-slope / 2", "one number"),
    (6, "run.present_variances", "run.weight_norms"),
    (6, "run.present_variances", "run.output_covariance.diagonal(0, 1, 2)"),
    (6, "-slope / 2", "run.fade_exponent", "Measure it"),
    (7, 'network="pca", ', ""),
    (7, 'rise["subspace_error_db"]', '-rise["subspace_error_db"]'),
    (7, 'rise["subspace', 'rise["eigenvalue'),
    (7, 'rise["subspace_error_db"]', "rise", "an entry for 4"),
    (7, "range(10)", "[0]"),
    (8, '"whitening"', '"pca"'),
    (8, "beta=1", "beta=2"),
    (8, "beta=1", "beta=1, alpha=4.5"),
    (8, "k=4, l=4, ", ""),
    (9, "median()\nbest", "mean()\nbest", "not the median"),
    (9, "idxmin", "min", "Which γ"),
    (9, "start.assign", 'causes = ["rate"]\nstart.assign', "two columns"),
    (9, "**start.loc[1]", "rate=0.01", "both the rate and the spread"),
    (9, "**start.loc[1]", "same_start=True", "of γ = 1"),
]
OTHER_RIGHT_ANSWERS = [
    (3, "X.T @ X", "np.cov(X.T)"),
    (4, "np.sum((w.w_yx @ U) ** 2, axis=1)", "np.abs(w.w_yx @ U).max(axis=1)"),
    (4, "np.argsort(overlap)[-4:]", "set(np.argsort(overlap)[-4:])"),
    (6, ".sum(axis=1)", ".mean(axis=1)"),
    (6, ">= run.samples", "> run.samples"),
    (7, 'rise["subspace_error_db"]', 'dict(rise["subspace_error_db"].round(1))'),
    (8, "beta=1", "beta=1, alpha=2, seed=1"),
]
CLAIMS = """
assert np.ptp(by_alpha.subspace_error_db) < 1 and by_alpha.eigenvalue_error_db.diff().sum() > 10
assert 0 < lag < 1
assert abs(cost[4]) < 0.5 and cost[10] > 2
assert (rise.eigenvalue_error_db > 3).all() and (rise.decorrelation_error_db < -3).all()
assert all(measure_p(long_run(noise)) > long_run(noise).fade_exponent for noise in (0.5, 0.2))
parts = (network.filters @ digits.eigenvectors) ** 2 * digits.eigenvalues
assert (parts.max(axis=1) / parts.sum(axis=1)).min() < 0.9
far = long_run(1.5, 50_000, alpha=2, gamma=0.5)
assert measure_p(far) > 1.5 * far.fade_exponent
assert best == 1 and (fair.diff().dropna() < 0).all() and (start.loc[3] < start.loc[1]).all()
cautious = [simulate(gamma=0.25, seed=seed, **start.loc[3]).dropout_time for seed in range(6)]
assert np.isnan(cautious).all()
print("all hold")
"""
# Most attempts repeat their solution's sweep, so each is run only once.
REMEMBERING = """
def sweep(real=sweep, known={}, **values):
    if repr(values) not in known:
        known[repr(values)] = real(**values)
    return known[repr(values)].copy()
"""


def cells():
    """Each cell of the source, and its tag."""
    text = (FOLDER / "source.py").read_text(encoding="utf-8")
    parts = re.split(r"^# %%( \[markdown\])? ?(\w*)\n", text, flags=re.MULTILINE)[1:]
    for index, (is_words, tag, body) in enumerate(zip(*[iter(parts)] * 3, strict=True)):
        if is_words:
            words = re.sub(r"^# ?", "", body.strip(), flags=re.MULTILINE)
            yield tag, new_markdown_cell(words, id=f"cell-{index}")
        else:
            folded = {"jupyter": {"source_hidden": True}} if tag == "check" else {}
            yield tag, new_code_cell(body.strip(), id=f"cell-{index}", metadata=folded)


def notebook(name):
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    kept = [cell for tag, cell in cells() if tag != LEFT_OUT[name]]
    return new_notebook(cells=kept, metadata={"kernelspec": kernel})


def solutions():
    return [cell.source for tag, cell in cells() if tag == "solution" and "outputs" in cell]


def attempt(number, part, instead, hint=""):
    """A cell that gives a changed solution, without its plot, and checks it."""
    solution = re.sub(r"^plot\(.*", "", solutions()[number - 1], flags=re.MULTILINE)
    assert solution.count(part) == 1, part
    return new_code_cell(f"{solution.replace(part, instead)}\ncheck(exercise_{number})")


def printed(cells):
    texts = (
        "".join(each.text for each in cell.get("outputs", ()) if each.get("name") == "stdout")
        for cell in cells
    )
    return [text for text in texts if text]


@pytest.fixture(scope="module")
def outputs():
    """One kernel runs the problems as handed out, then the solutions, then the attempts."""
    parts = {name: notebook(name).cells for name in LEFT_OUT}
    parts["claims"] = [new_code_cell(CLAIMS)]
    parts["remembering"] = [new_code_cell(REMEMBERING)]
    parts["others"] = [attempt(*each) for each in OTHER_RIGHT_ANSWERS]
    parts["mistakes"] = [attempt(*each) for each in MISTAKES]
    whole = notebook("problems.ipynb")
    whole.cells = [cell for part in parts.values() for cell in part]
    # On matrices this small, more BLAS threads only spin.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    NotebookClient(whole, timeout=300, startup_timeout=300).execute(env=environment)
    return parts


@pytest.mark.parametrize("name", LEFT_OUT)
def test_a_notebook_is_what_the_source_makes(name):
    assert nbformat.read(FOLDER / name, as_version=4).cells == notebook(name).cells


def test_each_solution_is_at_most_ten_lines_and_is_not_among_the_problems():
    handed_out = "\n".join(cell.source for cell in notebook("problems.ipynb").cells)
    assert len(solutions()) == EXERCISES
    for solution in solutions():
        lines = [line for line in solution.splitlines() if line]
        assert len(lines) <= 10
        assert not [line for line in lines[1:] if len(line) > 20 and line in handed_out]


@pytest.mark.slow
def test_the_problems_run_as_they_are_and_no_check_passes(outputs):
    assert printed(outputs["problems.ipynb"]) == ["Not answered yet.\n"] * EXERCISES


@pytest.mark.slow
def test_every_solution_passes_its_check_and_its_words_are_true(outputs):
    verdicts = printed(outputs["solutions.ipynb"])
    assert [text[0] for text in verdicts] == ["✓"] * EXERCISES, verdicts
    assert printed(outputs["claims"]) == ["all hold\n"]


@pytest.mark.slow
def test_a_plot_shows_in_a_notebook_with_no_setting_up(outputs):
    shown = outputs["problems.ipynb"][1].outputs[-1]
    assert "application/vnd.holoviews_exec.v0+json" in shown.data


@pytest.mark.slow
@pytest.mark.parametrize(
    ("part", "attempts", "sign"),
    [("others", OTHER_RIGHT_ANSWERS, "✓"), ("mistakes", MISTAKES, "✗")],
)
def test_the_checks_tell_right_from_wrong(outputs, part, attempts, sign):
    verdicts = zip(attempts, printed(outputs[part]), strict=True)
    assert [
        (each, text) for each, text in verdicts if text[0] != sign or "".join(each[3:]) not in text
    ] == []


if __name__ == "__main__":
    for name in LEFT_OUT:
        nbformat.write(notebook(name), FOLDER / name)
