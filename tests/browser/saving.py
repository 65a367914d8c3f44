"""Saves plots as a visitor does, and counts what the browser holds. The benchmarks use it too."""

import re
from pathlib import Path

KINDS = {"png": "a picture (PNG)", "svg": "a drawing (SVG)", "gif": "a film (GIF)"}
FILM_PATIENCE_MS = 240_000


def choice(lab, card, kind):
    """Opens the menu of a card, or with None that of the board, and returns one of its buttons."""
    if card is None:
        lab.page.get_by_role("button", name="Download", exact=True).click()
    else:
        lab.page.locator(f"[data-card={card}], .box.{card}").locator(".save").click()
    what = "All the plots" if card is None else "This plot"
    return lab.page.get_by_role("button", name=f"{what} as {KINDS[kind]}")


def all_saved(lab, card, kind):
    """Each file's name and its bytes. A large board comes on several slides."""
    button = choice(lab, card, kind)
    count = int(re.sub(r"\D", "", button.inner_text()) or 1)
    dialog, files = lab.page.locator("#save-progress"), []

    def take(file):
        files.append(file)

    lab.page.on("download", take)
    button.click()
    dialog.get_by_text("Cancel").wait_for(state="hidden", timeout=FILM_PATIENCE_MS)
    assert dialog.is_hidden(), dialog.inner_text()
    while len(files) < count:
        lab.page.wait_for_event("download")
    lab.page.remove_listener("download", take)
    return [(file.suggested_filename, Path(file.path()).read_bytes()) for file in files]


def saved(lab, card, kind):
    (file,) = all_saved(lab, card, kind)
    return file


def held(lab):
    """The bytes of the heap and the number of listeners, after garbage has been collected."""
    tools = lab.context.new_cdp_session(lab.page)
    for _ in range(3):  # what one collection frees can let go of more
        tools.send("HeapProfiler.collectGarbage")
    heap = tools.send("Runtime.getHeapUsage")["usedSize"]
    listeners = tools.send("Memory.getDOMCounters")["jsEventListeners"]
    tools.detach()
    return heap, listeners
