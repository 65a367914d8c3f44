"""A student with a calculator must get what the page says."""

import re
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hebb_core import Settings, inside_sample
from hebb_lab.pages.sample.arithmetic import arithmetic
from hebb_lab.pages.sample.choice import Synapse, receivers, senders

PLAIN = str.maketrans("−×⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-*-0123456789")


def typed(text):
    return re.sub("×10(?=[⁻⁰¹²³⁴⁵⁶⁷⁸⁹])", "e", text).translate(PLAIN)


def last_digit(line):
    return float(Decimal(10) ** Decimal(typed(line.value)).as_tuple().exponent)


def check_every_synapse(sample):
    for post in receivers(sample):
        for pre in senders(sample, post):
            shown = arithmetic(sample, Synapse(pre, post))
            column = (shown.before, shown.hebbian, shown.decay, shown.after)
            before, hebbian, decay, after = (float(typed(line.value)) for line in column)
            (unit,) = {last_digit(line) for line in column}
            assert abs(before + hebbian + decay - after) <= 2.01 * unit
            true = getattr(sample.after, Synapse(pre, post).pathway)[post.index, pre.index]
            assert abs(after - true) <= 0.51 * unit
            for line in (shown.hebbian, shown.decay, shown.big_d):
                worked = eval(typed(line.working))
                assert abs(worked - float(typed(line.value))) <= 1.5 * last_digit(line)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    network=st.sampled_from(["pca", "adaptive", "whitening"]),
    gamma=st.sampled_from([0, 0.35, 1]),
    rho=st.sampled_from([0, 0.45]),
    memory=st.sampled_from([None, 300]),
    number=st.sampled_from([1, 2, 30, 2000]),
    seed=st.integers(0, 99),
)
def test_the_printed_numbers_give_the_printed_results(number, **values):
    run = Settings(k=3, l=3, n=4, eigenvalues=(5, 3), **values)
    check_every_synapse(inside_sample(run, number))


@pytest.mark.parametrize("number", [200, 3000])
def test_a_synapse_that_has_faded_away_still_shows_its_digits(number):
    run = Settings(k=2, l=2, n=2, eigenvalues=(0.1,), noise=0, alpha=5, memory=10)
    sample = inside_sample(run, number)
    assert "×10⁻" in arithmetic(sample, Synapse.read("x1-y1")).before.value
    check_every_synapse(sample)


def test_a_change_too_small_to_print_is_called_so():
    sample = inside_sample(Settings(network="pca", k=2, eigenvalues=(0,), noise=0), 2)
    assert arithmetic(sample, Synapse.read("x1-y1")).too_small
    assert not arithmetic(inside_sample(), Synapse.read("x1-y1")).too_small


@pytest.mark.parametrize("network", ["pca", "adaptive", "whitening"])
def test_the_sums_still_check_where_a_step_limit_scales_the_sample_down(network):
    small = Settings(network=network, n=4, k=3, l=2, eigenvalues=(7, 4), step_limit=0.001)
    sample = inside_sample(small, 5)
    post = receivers(sample)[0]
    share = arithmetic(sample, Synapse(senders(sample, post)[0], post)).share
    limit, step = map(float, typed(share.working).split("=")[1].split("/"))
    assert float(typed(share.value)) == pytest.approx(limit / step, rel=1e-4)
    assert limit / step < 0.9
    check_every_synapse(sample)
