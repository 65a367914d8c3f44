"""All three figures, computed and written to a folder."""

from pathlib import Path
from typing import Any

from hebb_core import Settings, figure_1, figure_2, figure_3
from hebb_core.arguments import setting_out
from hebb_core.engine.batch import Progress
from hebb_lab.figures.drawing import Figure
from hebb_lab.figures.page import as_html
from hebb_lab.figures.spreadsheets import as_csv

LEARNING_SHARE = 0.85


def write_figures(
    out_dir: str | Path,
    settings: Settings | None = None,
    data: Any = None,
    runs: int = 20,
    progress: Progress | None = None,
) -> list[Path]:
    """Write figure-1.html, figure-1.csv and so on to figure-3, replacing files of those names.

    No file is touched until all are ready, so an error or a cancellation keeps the old ones.
    A folder that cannot be made raises OSError before the long work starts.
    """
    settings, table = setting_out(settings, data)
    folder = Path(out_dir)
    if folder.exists() and not folder.is_dir():
        raise NotADirectoryError(f"{folder} is a file, and the figures need a folder")
    folder.mkdir(parents=True, exist_ok=True)
    report = progress or (lambda fraction: None)
    figures: list[Figure] = [
        figure_1(settings, data=table),
        figure_2(settings, data=table, runs=runs, progress=lambda f: report(LEARNING_SHARE * f)),
        figure_3(settings, data=table, progress=lambda _: report(LEARNING_SHARE)),
    ]
    texts = {}
    for number, figure in enumerate(figures, 1):
        texts[folder / f"figure-{number}.html"] = as_html(figure, table)
        texts[folder / f"figure-{number}.csv"] = as_csv(figure)
        report(1 - (1 - LEARNING_SHARE) * (1 - number / len(figures)))
    for path, text in texts.items():
        path.write_text(text, encoding="utf-8", newline="")
    return list(texts)
