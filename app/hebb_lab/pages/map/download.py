"""The map as a CSV file, with the rows and columns of `hebb_core.sweep`'s frame."""

from hebb_core.experiments.sweep.frames import map_frame
from hebb_lab.frontend.cells import as_text
from hebb_lab.pages.map.survey import Survey
from hebb_lab.visit.state import Download

VERSION = 1


def map_csv(survey: Survey, samples: float | None, link: str) -> Download:
    """With `samples`, the file also has the forecast for that time. `link` opens this map."""
    sweep = survey.sweep
    frame = map_frame(sweep, survey.cells, samples)
    frame["warnings"] = frame["warnings"].map(as_text)  # they can quote a table's column names
    frame.insert(0, "version", VERSION)
    if samples is not None:
        frame["forecast"] = samples
    frame["link"] = link
    name = f"hebb_lab_{sweep.settings.network}_map_{sweep.x.name}_{sweep.y.name}.csv"
    # Without the byte order mark, Excel garbles the Greek letters in the warnings.
    content = frame.to_csv(index=False, lineterminator="\n").encode("utf-8-sig", errors="replace")
    return Download(name, "text/csv", content)
