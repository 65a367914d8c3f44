"""The experiments that Sections V and VI suggest."""

from hebb_lab.pages.experiments.page import ExperimentsPage

__all__ = ["ExperimentsPage"]
