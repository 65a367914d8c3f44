import json
import shlex
from pathlib import Path

import numpy as np
import pytest

from hebb_core import Change, Settings, prepare, simulate
from hebb_core.settings import NAMES
from hebb_core.settings.notation import spell

PROMISED = {
    *("status", "samples", "active_neurons", "predicted_active", "weight_norms", "warnings"),
    *("output_covariance", "input_eigenvalues", "eigenvalue_error_db", "subspace_error_db"),
    *("decorrelation_error_db", "interneuron_decorrelation_error_db", "rows", "columns"),
}
SHORT = ("--samples", 300, "--backend", "numpy")
ROWS = np.random.default_rng(0).normal(size=(60, 3)) * [30, 20, 1]


def strict(outcome):
    assert outcome.status == 0
    return [json.loads(line, parse_constant=pytest.fail) for line in outcome.out.splitlines()]


def test_the_summary_tells_of_the_dropout_at_the_papers_settings(command):
    outcome = command("run")
    assert "4 of 10 neurons active" in outcome.out
    assert sum(line.endswith("dropped out") for line in outcome.out.splitlines()) == 6
    assert (outcome.status, outcome.err) == (0, "")


def test_every_setting_is_a_flag_that_gives_the_librarys_run(command):
    settings = Settings(
        **{"network": "whitening", "alpha": 1.5, "beta": 3, "gamma": 0.5, "rho": 0.2, "k": 5},
        **{"l": 6, "n": 9, "eigenvalues": (6, 3.5), "noise": 0.2, "samples": 400, "seed": 3},
        **{"memory": 200, "covariance": "present", "subspace": "literal", "forecast": 1e6},
        **{"weight_seed": 8, "rate": 0.5, "step_limit": 0.4},
        **{"spread": 0.2, "turn": -30, "jitter": 0.02},
        changes=[Change(100, "gamma", 1), Change(200, "lesion", 2)],
    )
    assert set(settings.differences()) == set(NAMES)
    flags = [f"--{name.replace('_', '-')}={spell(v)}" for name, v in settings.values().items()]
    (line,) = strict(command("run", "--json", "--backend", "numpy", *flags))
    assert line == simulate(settings, backend="numpy").summary()
    assert line.keys() >= PROMISED


def test_runs_count_up_from_the_seed_and_the_table_has_their_mean(command):
    flags = ("run", "--runs", 3, "--seed", 7, *SHORT)
    lines = strict(command(*flags, "--json"))
    assert [line["seed"] for line in lines] == [7, 8, 9]
    (means,) = [row.split() for row in command(*flags).out.splitlines() if "Mean" in row]
    assert means[4] == f"{np.mean([line['subspace_error_db'] for line in lines]):.1f}"


def test_the_jacobi_solver_lands_near_the_direct_one(command):
    flags = ("run", "--json", "--samples", 20)
    (direct,), (jacobi,) = (strict(command(*flags, "--solver", s)) for s in ("direct", "jacobi"))
    assert jacobi["weight_norms"] != direct["weight_norms"]
    assert jacobi["weight_norms"] == pytest.approx(direct["weight_norms"], rel=1e-2)


def test_an_undefined_error_is_null_and_is_explained(command):
    (line,) = strict(command("run", "--json", "--alpha", 100, *SHORT))
    assert line["subspace_error_db"] is None
    for runs in (1, 2):
        text = command("run", "--alpha", 100, "--runs", runs, *SHORT).out
        assert "subspace error is undefined" in text
        assert "nan" not in text.split()


def test_an_unstable_run_is_a_result_and_not_a_failure(command):
    flags = ("run", "--changes", "10:eigenvalues=1e6,1e6;10:gamma=100", *SHORT)
    (line,) = strict(command(*flags, "--json"))
    assert line["status"] == "unstable"
    assert "Unstable" in command(*flags).out
    table = command(*flags, "--runs", 2).out
    assert "unstable after sample" in table
    assert "Mean" not in table


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "choose a command"),
        ("walk", "'walk'"),
        ("run --gam 1", "did you mean --gamma?"),
        ("run --gamma", "--gamma"),
        ("run --gamma nan", "gamma must be a number"),
        ("run --gamma -1", "gamma must be a number from 0"),
        ("run --k 2.5", "k must be a whole number"),
        ("run --network 'a\nb\x1b[2J'", "network must be one of"),
        ("run --n 2", "4 eigenvalues do not fit"),
        ("run --changes 5:seed=1", "cannot change in mid-run"),
        ("run --runs 0", "runs must be a whole number from 1 to 10,000"),
        ("run --runs 1e99", "runs must be"),
        ("run --runs 2 --seed 4294967295", "highest seed"),
        ("run --backend cuda", "--backend"),
        ("run --backend numba --solver jacobi", "numpy backend only"),
        ("run --data missing.csv", "Cannot read 'missing.csv'"),
        ("run --data .", "Cannot read"),
        ("run --data ''", "--data needs a file"),
        ("run --data x --decimal dot", "See --decimal"),
        ("export", "--out"),
    ],
)
def test_bad_input_is_one_line_that_names_the_cause(command, arguments, cause):
    outcome = command(*shlex.split(arguments))
    assert cause in outcome.refusal
    assert outcome.refusal.isprintable()
    assert outcome.out == ""


def test_a_file_is_reported_first_and_learned_at_the_proposed_alpha(command):
    np.savetxt("rows.csv", ROWS, delimiter=",", header="a,b,c", comments="")
    outcome = command("run", "--data", "rows.csv", "--json", *SHORT)
    (line,) = strict(outcome)
    assert outcome.err.startswith("Read 'rows.csv': using 60 of 60 rows")
    assert (line["rows"], line["columns"]) == (60, 3)
    assert prepare(ROWS).alpha != Settings.alpha
    expected = simulate(data=ROWS, samples=300, backend="numpy")
    assert line["weight_norms"] == pytest.approx(expected.weight_norms[-1])
    text = command("run", "--data", "rows.csv", "--alpha", 9, *SHORT).out
    assert text.startswith("Read 'rows.csv'")
    assert "theory predicts 0" in text


def test_the_readers_options_reach_the_reader(command):
    cells = [[f"{value:.6f}".replace(".", ",") for value in row] for row in ROWS]
    lines = ["größe, cm|b|c", *map("|".join, cells)]
    Path("odd.txt").write_text("\n".join(lines), encoding="cp850")
    flags = ("--encoding", "cp850", "--separator", "bar", "--decimal", "comma", "--header", "yes")
    chosen = ("--columns", '"größe, cm", 3', "--standardise")
    (line,) = strict(command("run", "--data", "odd.txt", "--json", *flags, *chosen, *SHORT))
    spectrum = np.linalg.eigvalsh(np.corrcoef(ROWS[:, [0, 2]].T))[::-1]
    assert line["input_eigenvalues"] == pytest.approx(7 * spectrum / spectrum[0], rel=1e-4)
    np.save("wide.npy", ROWS.T)
    (line,) = strict(command("run", "--data", "wide.npy", "--transpose", "--json", *SHORT))
    assert (line["rows"], line["columns"]) == (60, 3)


@pytest.mark.parametrize(
    ("arguments", "idle"),
    [
        ("--beta 3 --gamma 0.5", ["--beta"]),
        ("--network pca --rho 1 --changes 5:alpha=2", ["--rho", "The change of alpha"]),
        ("--standardise", ["--standardise"]),
        ("--data digits --n 2 --standardise --header no", ["--n", "--header"]),
        ("--data rows.txt --sheet 2 --header no", ["--sheet"]),
    ],
)
def test_a_flag_without_effect_is_mentioned(command, arguments, idle):
    np.savetxt("rows.txt", ROWS)
    outcome = command("run", *arguments.split(), *SHORT)
    said = [line.split(" has no effect. ")[0] for line in outcome.err.splitlines()]
    assert (outcome.status, said) == (0, [f"hebb-lab: {each}" for each in idle])
