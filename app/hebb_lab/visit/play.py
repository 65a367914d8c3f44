"""Free play with two inputs: the sandbox's settings and limits, and the frames that it shows."""

from hebb_core import Settings
from hebb_core.settings import MAX_CHANGES, checked_number
from hebb_core.settings.timeline import epochs
from hebb_lab.visit import editing

VIEW = "sandbox"
GAP, WINDOW, LEAD = 10, 4000, 1000
"""Frames are `GAP` samples apart for `WINDOW` samples, of which `LEAD` or more are still ahead."""
SPARSE_GAP, SPARSE_FRAMES = 250, 100
"""Elsewhere the gap is this, doubled until there are few enough. Each change has a frame too."""
START = Settings(
    n=2,
    eigenvalues=(7, 2),
    k=5,
    l=5,
    memory=150,
    jitter=0.02,
    covariance="present",
    samples=WINDOW,
    seed=26,  # its five arrows start apart, so that each can be seen
    step_limit=0.12,
)
"""A link to the sandbox spells what differs from these, so they can never change."""
RANGES = {"eigenvalues": (0.1, 10), "alpha": (0.5, 6), "beta": (1, 4), "k": (1, 8)}
FREE = (*RANGES, "network", "gamma", "turn", "seed", "samples", "changes")
HELP = {
    "gamma": "How hard the neurons compete. At 0 they do not.",
    "k": "Each is an arrow. Another number starts again.",
    "beta": "How large the round output cloud is.",
}
FULL = (
    f"This run is full: it holds {editing.MAX_SAMPLES:,} samples or {MAX_CHANGES} changes. "
    "Press Start again to go on with the same cloud. Until then nothing is lost."
)


def for_sandbox(settings: Settings) -> Settings:
    """`settings`, or a ValueError if the sandbox cannot show them."""
    for epoch in epochs(editing.for_page(settings).replace(samples=editing.MAX_SAMPLES)):
        now = epoch.settings.replace(samples=START.samples)
        for name, value in now.differences(START).items():
            if name not in FREE:
                raise ValueError(f"the sandbox does not change {name}, but Live does")
            if name == "eigenvalues" and len(value) != 2:
                raise ValueError(f"the sandbox has two eigenvalues, not {len(value)}")
            for each in (value if name == "eigenvalues" else [value]) * (name in RANGES):
                checked_number(f"in the sandbox, {name}", each, RANGES[name])
    return settings


def reaching(settings: Settings, playhead: int) -> Settings:
    """The same run, made longer if it would end soon after the playhead."""
    if playhead + LEAD < settings.samples:
        return settings
    return settings.replace(samples=min(editing.MAX_SAMPLES, playhead // LEAD * LEAD + WINDOW))


def changed(settings: Settings, at: int, name: str, value: object) -> Settings:
    """A change after `at` samples. What was done later is undone, as it no longer happens."""
    past = [change for change in settings.changes if change.at <= at]
    if len(past) == MAX_CHANGES or at >= editing.MAX_SAMPLES:
        raise ValueError(FULL)
    if len(past) < len(settings.changes):
        settings = settings.replace(changes=past)
    return editing.set_from(reaching(settings, at), at, name, value)


def starts_again(settings: Settings, name: str) -> bool:
    """Whether this setting needs new neurons. PCA's can blow up if γ rises from 0 in mid-run."""
    return name in ("network", "k") or (name, settings.network) == ("gamma", "pca")


def afresh(settings: Settings, at: int, **values: object) -> Settings:
    """New neurons, which meet from their first sample the cloud and the circle as they are `at`."""
    return editing.in_force(settings, at).replace(**{"samples": WINDOW, "k": settings.k} | values)


def frames(settings: Settings, playhead: int) -> tuple[int, ...]:
    """Even in time about the playhead, and few elsewhere, so that a long run is quick to send."""
    end = settings.samples
    start = max(0, min(playhead // LEAD * LEAD, -(-end // LEAD) * LEAD - WINDOW))
    sparse = range(0, end, SPARSE_GAP << (end // (SPARSE_GAP * SPARSE_FRAMES)).bit_length())
    return tuple(sorted({*sparse, *range(start, min(end, start + WINDOW) + 1, GAP)}))
