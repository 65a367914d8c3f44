"""What the map's cells can show: the count of active neurons, or one of the three errors."""

from dataclasses import dataclass

from hebb_lab.visit.links import one_of


@dataclass(frozen=True)
class Measure:
    """`name` is its value in a link."""

    name: str
    title: str

    @property
    def is_error(self) -> bool:
        return self.name.endswith("_error")

    @property
    def label(self) -> str:
        return self.title + " (dB)" * self.is_error

    def card(self, kind: str) -> str:
        """The name of a card that shows it. Each has its own, because a card keeps its title."""
        return f"{kind}_{self.name}" if self.is_error else kind


COUNT = Measure("active", "Active neurons")
MEASURES = {
    each.name: each
    for each in (
        COUNT,
        Measure("eigenvalue_error", "Eigenvalue error"),
        Measure("subspace_error", "Subspace error"),
        Measure("decorrelation_error", "Decorrelation error"),
    )
}


def read_measure(text: str) -> Measure:
    return MEASURES[one_of("measure", text, list(MEASURES))]
