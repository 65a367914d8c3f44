"""Stores what users of a release would have stored: `make_fixtures.py FOLDER`.

Run it in a checkout of that release. The files of an earlier release are never made again.
"""

import json
import lzma
import pickle
import subprocess
import sys
import tarfile
import tempfile
from base64 import b64decode
from pathlib import Path

import numpy as np

import hebb_core
from hebb_core import Change, Network, Settings, prepare, simulate
from hebb_lab.lessons import built_in_lessons
from hebb_lab.lessons.attempt import Place
from hebb_lab.site import build, plan
from hebb_lab.tables import ReadOptions, read_file
from tests.browser.driver import Lab
from tests.browser.serving import chromium, serving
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
    "alpha=4.5&forecast=1e30&at=1e12&plots=cost,norms,cloud",
    "lesson=locality&step=2&phase=explain",
    "view=sample&from=locality/2&sample=2",
    "view=map&x=alpha:1:8&y=k:1:3&samples=200&time=4",
    "data=file&alpha=0.7&transpose=1&standardise=1",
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
    "--alpha 4.5 --samples 2000 --forecast 1e12",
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


def store_homework(folder):
    """A student answers two steps and hands in, and the teacher gathers that."""
    with chromium() as browser, serving() as server:
        lab = Lab(browser, reduced_motion="reduce").open(f"{server.url}?lesson=dropout")
        lab.click("All ten").click("Show me").click("Explain").click("Next")
        lab.click("All ten will get weaker").slide("Decorrelation γ, in this step", 0.9)
        lab.click("Explain").page.get_by_label("Why, in your own words?").fill("γ punishes twins.")
        lab.click("All lessons").page.get_by_text("Hand in your answers").click()
        lab.page.get_by_label("Your name").fill("Student Å")
        with lab.page.expect_download() as started:
            lab.click("Download my answers")
        started.value.save_as(folder / "hand-in.txt")
        (folder / "progress.json").write_text(json.dumps(lab.ask("{...localStorage}"), indent=1))
    line = [sys.executable, "-m", "hebb_lab.cli", "answers", "hand-in.txt"]
    subprocess.run(line, cwd=folder, check=True)
    (folder / "editions.json").write_text(json.dumps(editions(), indent=1))


def editions():
    places = [Place(one, n + 1) for one in built_in_lessons() for n in range(len(one.steps))]
    return {place.key: place.edition for place in places}


def store_site(folder):
    with tempfile.TemporaryDirectory() as site, tarfile.open(folder / "site.tar.xz", "w:xz") as tar:
        build.write_site(Path(site), list(plan.live(["adaptive"], [1], [1], [])), lambda _: None)
        tar.add(site, arcname="site")


def store_experiments(folder):
    small = Settings(k=3, l=3, n=6, samples=30)
    results = {
        "forecast": simulate(small, forecast=1e6),
        "figure_1": hebb_core.figure_1(small),
        "figure_2": hebb_core.figure_2(small, runs=1),
        "figure_3": hebb_core.figure_3(small),
        "map": hebb_core.dropout_map(small),
        "sample": hebb_core.inside_sample(small, 5),
        "options": ReadOptions(transpose=True),
        "reading": read_file(Path("tests/lab/tables/wine.csv")),
    }
    (folder / "experiments.pickle.xz").write_bytes(lzma.compress(pickle.dumps(results)))


def main(folder):
    store_experiments(folder)
    store_homework(folder)
    store_site(folder)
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
