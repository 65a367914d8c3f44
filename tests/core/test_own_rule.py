import json

import numpy as np
import pytest

from hebb_core import Change, Settings, paper, simulate
from hebb_core.data.inputs import input_for
from tests.core.transcription import PaperNetwork

SMALL = Settings(k=3, l=2, n=6, eigenvalues=(5, 3), samples=50)


def lopsided(w, x, y, z, s):
    """Neither symmetric between neurons nor alike along all axes of the input."""
    return w.replace(
        w_yx=np.maximum(w.w_yx + 0.002 * np.outer(y, x), 0),
        w_yy=w.w_yy + 0.002 * np.tril(np.outer(y, y), -1),
        w_zy=0.99 * w.w_zy,
    )


def test_the_papers_update_passed_as_a_rule_gives_the_papers_run():
    run = SMALL.replace(memory=30, changes=[Change(10, "k", 5), Change(20, "lesion", 1)])
    own, usual = simulate(run, rule=paper.adaptive_update), simulate(run)
    np.testing.assert_allclose(own.weight_norms, usual.weight_norms, atol=1e-9)
    summary = own.summary()
    assert (summary["backend"], summary["rule"]) == ("paper", "adaptive_update")


def test_a_rule_sees_the_true_samples_and_its_weights_need_no_symmetry():
    seen = []

    def watched(w, x, y, z, s):
        seen.append((x.copy(), y, PaperNetwork(s, w).fixed_point(x)[0]))
        return lopsided(w, x, y, z, s)

    trace = simulate(SMALL, rule=watched)
    xs, ys, settled = map(np.array, zip(*seen, strict=True))
    np.testing.assert_allclose(xs, input_for(SMALL).samples(0, 50), atol=1e-12)
    np.testing.assert_allclose(ys, settled, atol=1e-12)
    assert trace.weights.w_yx.min() >= 0
    assert not np.triu(trace.weights.w_yy).any()
    filters = PaperNetwork(SMALL, trace.weights).filters()
    np.testing.assert_allclose(trace.filters[-1], filters, atol=1e-6)
    np.testing.assert_allclose(trace.output_covariance[-1], ys.T @ ys / 50)
    assert not any("1/T" in warning for warning in trace.warnings)


def test_a_rule_sees_only_present_neurons_and_the_settings_in_force():
    seen = set()

    def watched(w, x, y, z, s):
        seen.add((s.gamma, s.k, len(y), w.w_yz.shape))
        return w

    simulate(SMALL, changes=[Change(9, "lesion", 1), Change(9, "gamma", 2)], rule=watched)
    assert seen == {(1, 3, 3, (3, 2)), (2, 2, 2, (2, 2))}


def test_a_rule_may_change_the_weights_in_place():
    def halve(w, x, y, z, s):
        w.w_yx[:] *= 0.5
        return w

    norms = simulate(SMALL, network="pca", samples=3, rule=halve).weight_norms
    np.testing.assert_allclose(norms, norms[0] * [[1], [0.5], [0.25], [0.125]])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "runaway",
    [
        lambda w, x, y, z, s: w.replace(w_yx=w.w_yx + np.outer(y, x)),
        lambda w, x, y, z, s: w.replace(w_yx=w.w_yx * 1e200),
        lambda w, x, y, z, s: w.replace(w_yy=w.w_yy * np.nan),
        lambda w, x, y, z, s: w.replace(w_yy=w.w_yy - paper.off(np.ones((3, 3)))),
        lambda w, x, y, z, s: w.replace(w_zy=w.w_zy * 10),
        lambda w, x, y, z, s: w.replace(d_y=w.d_y * 1e30),
    ],
)
def test_a_rule_that_runs_away_gives_an_unstable_run(runaway):
    trace = simulate(SMALL, rule=runaway)
    assert trace.status == "unstable"
    assert "under <lambda>" in trace.warnings[0]
    json.dumps(trace.summary(), allow_nan=False)


@pytest.mark.parametrize(
    ("faulty", "message"),
    [
        (lambda w, *_: None, "returned nothing, not Weights"),
        (lambda w, *_: w.replace(w_yx=w.w_yx.T), r"w_yx of shape \(6, 3\), not \(3, 6\)"),
        (lambda w, *_: w.replace(w_yx=1j * w.w_yx), "not an array of real numbers"),
        (lambda w, *_: w.replace(w_yy=np.eye(3)), "diagonal"),
        (lambda w, *_: w.replace(d_y=0 * w.d_y), "not positive"),
        (lambda w, *_: 1 / 0, r"ZeroDivisionError in line \d+ of test_own_rule.py"),
        (lambda w: w, "TypeError.*1 positional argument"),
    ],
)
def test_a_fault_in_a_rule_points_at_it(faulty, message):
    with pytest.raises(ValueError, match=f"^the rule <lambda> .*{message}"):
        simulate(SMALL, rule=faulty)


def test_a_rule_is_a_function_and_runs_on_no_fast_loop():
    with pytest.raises(TypeError, match="rule must be a function"):
        simulate(rule="oja")
    with pytest.raises(ValueError, match="paper backend only"):
        simulate(rule=lopsided, backend="numpy")
    with pytest.raises(ValueError, match="'rule' is not a setting"):
        Settings(rule=lopsided)
