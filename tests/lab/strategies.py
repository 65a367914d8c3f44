"""Hypothesis strategies for whatever the page's controls can be set to."""

from hebb_lab.visit import editing
from tests.core.strategies import slider_settings


def page_settings(longest=300):
    return slider_settings(longest).filter(_is_taken)


def _is_taken(settings):
    try:
        editing.for_page(settings)
    except ValueError:
        return False
    return True
