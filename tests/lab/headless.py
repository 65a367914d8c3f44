"""A whole dashboard with no server and no browser, which fails a test rather than hang it."""

from hebb_lab.dashboard import headless
from tests.lab.waiting import PATIENCE


class Headless(headless.Headless):
    patience = PATIENCE
