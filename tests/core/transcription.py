"""The paper's equations, one synapse at a time. Nothing here comes from hebb_core's science."""

from copy import deepcopy
from importlib.util import find_spec

import numpy as np

WEIGHTS = ("w_yx", "w_yy", "w_yz", "w_zy", "w_zz", "d_y", "d_z")


class PaperNetwork:
    def __init__(self, settings, weights):
        for name in WEIGHTS:
            setattr(self, name, np.array(getattr(weights, name)))
        for name in ("network", "alpha", "beta", "gamma", "rho", "memory", "step_limit"):
            setattr(self, name, getattr(settings, name))

    def filters(self):
        """F, as in Section IV."""
        k, l = self.w_yz.shape
        loop = self.w_yz @ np.linalg.inv(np.eye(l) + self.w_zz) @ self.w_zy
        return np.linalg.inv(np.eye(k) + self.w_yy + loop) @ self.w_yx

    def fixed_point(self, x):
        y = self.filters() @ x
        return y, np.linalg.inv(np.eye(len(self.d_z)) + self.w_zz) @ self.w_zy @ y

    def velocity(self, x, y, z):
        """The activity's rate of change: a Jacobi cycle adds η times this."""
        return (
            self.w_yx @ x - self.w_yz @ z - self.w_yy @ y - y,
            self.w_zy @ y - self.w_zz @ z - z,
        )

    def iterate(self, x, eta=0.1, tolerance=1e-5):
        y, z = np.zeros(len(self.d_y)), np.zeros(len(self.d_z))
        while True:
            dy, dz = self.velocity(x, y, z)
            y, z = y + eta * dy, z + eta * dz
            pairs = ((dy, y), (dz, z))
            if all(eta * np.linalg.norm(d) <= tolerance * np.linalg.norm(u) for d, u in pairs):
                return y, z

    def share(self, y, z):
        """Hebb Lab's step limit, as docs/science.md states it."""
        if isinstance(self.step_limit, str):
            return 1
        step = sum(u**2 / d for u, d in zip([*y, *z], [*self.d_y, *self.d_z], strict=True))
        return min(1, self.step_limit / (max(1, self.gamma) * step))

    def update(self, x, y, z):
        s = self.share(y, z)
        keep = 1 - 1 / self.memory if self.memory else 1
        for i in range(len(y)):
            decay = s * y[i] ** 2 if self.network == "pca" else self.alpha
            lateral = 1 + self.gamma if self.network == "pca" else self.gamma
            self.d_y[i] = d = keep * self.d_y[i] + decay
            for j in range(len(x)):
                self.w_yx[i, j] += (s * y[i] * x[j] - decay * self.w_yx[i, j]) / d
            for j in range(len(z)):
                self.w_yz[i, j] += (s * y[i] * z[j] - decay * self.w_yz[i, j]) / d
            for j in range(len(y)):
                if j != i:
                    self.w_yy[i, j] += (s * lateral * y[i] * y[j] - decay * self.w_yy[i, j]) / d
        for i in range(len(z)):
            decay = self.alpha + s * z[i] ** 2 if self.network == "adaptive" else self.beta
            lateral = 1 + self.rho if self.network == "adaptive" else 2 * self.rho
            self.d_z[i] = d = keep * self.d_z[i] + decay
            for j in range(len(y)):
                self.w_zy[i, j] += (s * z[i] * y[j] - decay * self.w_zy[i, j]) / d
            for j in range(len(z)):
                if j != i:
                    self.w_zz[i, j] += (s * lateral * z[i] * z[j] - decay * self.w_zz[i, j]) / d

    def learn(self, rows, settle=fixed_point):
        """The outputs Y and Z, with samples as rows."""
        ys, zs = [], []
        for x in rows:
            y, z = settle(self, x)
            self.update(x, y, z)
            ys.append(y)
            zs.append(z)
        return np.array(ys), np.array(zs)

    def runs_away(self):
        """Whether a disturbance has grown after a long time, by Runge-Kutta integration."""
        k, p = len(self.d_y), len(self.d_y) + len(self.d_z)
        silence = np.zeros((self.w_yx.shape[1], p))

        def rate(u):
            return np.concatenate(self.velocity(silence, u[:k], u[k:]))

        # One step from each unit vector. The dynamics are linear, so squaring doubles the time.
        u, h = np.eye(p), 1e-3
        a = rate(u)
        b = rate(u + h / 2 * a)
        c = rate(u + h / 2 * b)
        u = u + h / 6 * (a + 2 * b + 2 * c + rate(u + h * c))
        for _ in range(32):
            u = u @ u
            if np.abs(u).max() > 1e12:
                return True
        return bool(np.abs(u).max() > 1)

    def copy(self):
        return deepcopy(self)


def off(matrix):
    return matrix - np.diag(np.diag(matrix))


def square(matrix):
    return np.sum(matrix**2)


def objective(settings, x, y, z):
    """Sections II and VI. Samples are columns, as in the paper."""
    t, s = x.shape[1], settings
    xx, yy, zz = x.T @ x, y.T @ y, z.T @ z
    if s.network == "pca":
        return square(xx - yy) + s.gamma * square(off(y @ y.T))
    if s.network == "adaptive":
        value = square(xx - yy) - square(yy - zz) + 2 * s.alpha * t * np.trace(yy - zz)
        value += s.gamma * square(off(y @ y.T))
    else:
        value = np.trace(-xx @ yy + s.alpha * t * yy + yy @ zz - s.beta * t * zz)
        value += s.gamma / 2 * square(off(y @ y.T))
    return value - s.rho * square(off(z @ z.T))


BACKENDS = ("numpy", "paper", *["numba"] * (find_spec("numba") is not None))


def assert_same_weights(found, expected, tolerance=1e-9):
    for name in WEIGHTS:
        pair = getattr(found, name), getattr(expected, name)
        np.testing.assert_allclose(*pair, rtol=tolerance, atol=tolerance, err_msg=name)
