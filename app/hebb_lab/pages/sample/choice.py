"""Which synapse is chosen. A link spells it from sender to receiver, as in ``x5-y2``."""

import re
from dataclasses import dataclass

import numpy as np

from hebb_core.experiments.sample.one_sample import Sample
from hebb_core.settings import brief

POPULATIONS = {"x": "input", "y": "neuron", "z": "interneuron"}


@dataclass(frozen=True)
class Cell:
    """An input or a neuron. `index` counts from 0, and its name from 1."""

    population: str
    index: int

    @classmethod
    def read(cls, text: str) -> "Cell":
        if not re.fullmatch(r"[xyz][1-9]\d{0,3}", text, re.ASCII):
            raise ValueError(f"a cell is written as x5, y2 or z1, not {brief(text)}")
        return cls(text[0], int(text[1:]) - 1)

    def __str__(self) -> str:
        return f"{self.population}{self.index + 1}"

    @property
    def words(self) -> str:
        return f"{POPULATIONS[self.population]} {self.index + 1}"


@dataclass(frozen=True)
class Synapse:
    pre: Cell
    post: Cell

    @classmethod
    def read(cls, text: str) -> "Synapse":
        pre, _, post = text.partition("-")
        try:
            return cls(Cell.read(pre), Cell.read(post))
        except ValueError:
            raise ValueError(f"a synapse is written as in x5-y2, not {brief(text)}") from None

    def __str__(self) -> str:
        return f"{self.pre}-{self.post}"

    @property
    def pathway(self) -> str:
        return f"w_{self.post.population}{self.pre.population}"

    def is_in(self, sample: Sample) -> bool:
        if self.pathway not in sample.updates:
            return False
        exists = sample.updates[self.pathway].exists
        i, j = self.post.index, self.pre.index
        return bool(i < exists.shape[0] and j < exists.shape[1] and exists[i, j])


def receivers(sample: Sample) -> list[Cell]:
    present = {"y": sample.epoch.principal, "z": sample.epoch.interneurons}
    return [Cell(name, int(i)) for name, here in present.items() for i in np.flatnonzero(here)]


def senders(sample: Sample, post: Cell) -> list[Cell]:
    """The cells that have a synapse onto `post`."""
    return [
        Cell(name[-1], int(j))
        for name, update in sample.updates.items()
        if name[-2] == post.population and post.index < len(update.exists)
        for j in np.flatnonzero(update.exists[post.index])
    ]


def liveliest(sample: Sample, post: Cell | None = None) -> Synapse:
    """The Hebbian synapse with the largest Hebbian term: onto `post`, or onto any neuron."""
    onto = post.population if post else "y"
    source = "x" if onto == "y" else "y"
    update = sample.updates[f"w_{onto}{source}"]
    sizes = np.where(update.exists, np.abs(update.hebbian), -1)
    i = post.index if post else int(sizes.max(axis=1).argmax())
    return Synapse(Cell(source, int(sizes[i].argmax())), Cell(onto, i))
