"""Runs in which much still changes between 10,000 samples and a million."""

import numpy as np
from scipy.interpolate import make_interp_spline

from hebb_core import Change, Settings, simulate
from hebb_lab.tables import built_in

_TIMED = [Change(3000, "lesion", 2), Change(6000, "k", 11), Change(8000, "alpha", 2)]
CHANGING = {
    "α = 4.5": lambda: (Settings(alpha=4.5), None),
    "γ = 0.1": lambda: (Settings(gamma=0.1), None),
    "whitening, α = 3, ρ = 0.5": lambda: (Settings(network="whitening", alpha=3, rho=0.5), None),
    "PCA of rank 4": lambda: (Settings(network="pca", gamma=0.1, noise=0), None),
    "timed changes": lambda: (Settings(changes=_TIMED), None),
    "patches": lambda: (
        Settings(network="whitening", alpha=built_in("patches").alpha),
        built_in("patches"),
    ),
}


def misses(settings, table):
    """The most by which a forecast misses an entry of the real F C Fᵀ, up to a million samples.

    Then the most by which an entry really moves after sample 10,000.
    """
    forecast = simulate(settings, data=table, forecast=1e6).forecast
    run = simulate(settings, data=table, samples=1_000_000)
    real = make_interp_spline(run.samples, run.present_covariance, k=1)(forecast.samples)
    foreseen = forecast.present_covariance
    return float(np.abs(real - foreseen).max()), float(np.abs(real - foreseen[0]).max())
