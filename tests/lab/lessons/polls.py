"""Reads the question that a headless dashboard offers to the room."""

import json
import re
from html import unescape


def poll(lab):
    return json.loads(unescape(re.search(r'data-question="([^"]*)"', lab.state["html"])[1]))
