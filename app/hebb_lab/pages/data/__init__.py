"""The Data tab: `transfer` brings a file, `review` shows it, `page` learns from it."""

from hebb_lab.pages.data.page import DataPage

__all__ = ["DataPage"]
