"""Stores what users of a release would have stored: `make_fixtures.py FOLDER`.

Run it in a checkout of that release. The files of an earlier release are never made again.
"""

import json
import lzma
import pickle
import subprocess
import sys
from base64 import b64decode
from pathlib import Path

import numpy as np

from hebb_core import Change, Network, Settings, prepare, simulate
from tests.lab.headless import Headless
from tests.lab.lessons.example import write_example

LINKS = (
    "",
    "network=whitening&gamma=0.5&eigenvalues=8,3,2&seed=7&at=6000",
    "network=pca&memory=1000&covariance=present&changes=2000:k=12;5000:gamma=0;7000:lesion=3",
    "alpha=4.5&midrun=1&pin.network=adaptive&pin.gamma=0",
    "data=digits&samples=2000",
    "data=patches&standardise=1&samples=2000&view=data",
    "data=file&alpha=0.7",
    "lesson=dropout&step=2",
    "lesson=whitening&step=4",
    "experiment=neurogenesis",
    "view=sample&sample=101&eta=0.2&synapse=y2-z1",
    "view=map&x=alpha:1:8&y=k:1:3&samples=200",
    "view=figures&figure=3&paper=1",
)
RUNS = (
    *(
        f"--network {name} --seed {seed}"
        for name in ("pca", "adaptive", "whitening")
        for seed in (0, 1)
    ),
    "--network whitening --rho 0.5 --gamma 2 --beta 4 --k 6 --l 5 --samples 3000",
    "--alpha 0.3 --rho 1 --gamma 1.5 --samples 3000 --seed 5",
    "--network pca --k 20 --gamma 2 --samples 3000",
    "--memory 500 --samples 4000 --changes 1000:k=12;2000:lesion=3;3000:eigenvalues=9,2",
    "--l 2",
    *(
        f"--data {data} --network {name} --samples 3000"
        for data in ("digits", "patches")
        for name in ("pca", "whitening")
    ),
)
CHANGED = Settings(
    network="whitening",
    gamma=0.5,
    samples=600,
    memory=200,
    changes=[Change(100, "k", 12), Change(200, "eigenvalues", (9, 2)), Change(300, "lesion", 3)],
)


def command(*words):
    line = [sys.executable, "-m", "hebb_lab.cli", *words, "--backend", "numpy"]
    return subprocess.run(line, capture_output=True, check=True, text=True).stdout


def opened(query):
    page = Headless(query)
    trace = page.dashboard.visit.trace
    return {
        "query": page.state["query"],
        "view": page.state["layout"]["view"],
        "notices": len(page.state["notices"]),
        "weight_norms": trace and trace.weight_norms[-1].tolist(),
    }


def main(folder):
    (folder / "links.json").write_text(json.dumps({link: opened(link) for link in LINKS}, indent=1))
    runs = {flags: json.loads(command("run", "--json", *flags.split())) for flags in RUNS}
    (folder / "runs.json.xz").write_bytes(lzma.compress(json.dumps(runs).encode()))
    write_example(folder)
    rows = np.random.default_rng(0).normal(size=(200, 3)) * [3, 2, 0.1]
    results = {
        "trace": simulate(k=2, l=2, samples=20, data=rows),
        "table": prepare(rows),
        "network": Network(k=2, l=2, backend="numpy").partial_fit(rows),
    }
    (folder / "settings.pickle").write_bytes(pickle.dumps(CHANGED))
    (folder / "results.pickle").write_bytes(pickle.dumps(results))
    page = Headless("network=whitening&k=5&l=5&n=8&samples=300&changes=100:gamma=0.5")
    for kind in ("html", "csv", "npz", "py"):
        (made,) = page.do("download", value=kind).state["downloads"]
        content = b64decode(made["content"])
        (folder / f"download.{kind}.xz").write_bytes(lzma.compress(content))
    command("figures", "--out", str(folder / "figures"), "--runs", "2", "--samples", "100")
    for path in (folder / "figures").iterdir():
        if path.suffix == ".csv":
            (folder / f"{path.name}.xz").write_bytes(lzma.compress(path.read_bytes()))
        path.unlink()
    (folder / "figures").rmdir()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
