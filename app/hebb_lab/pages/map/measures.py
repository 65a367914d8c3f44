"""What the map's cells can show: the count of active neurons, when the others went, or an error."""

from dataclasses import dataclass

from hebb_lab.visit.links import one_of


@dataclass(frozen=True)
class Measure:
    """`name` is its value in a link."""

    name: str
    title: str
    unit: str = ""

    @property
    def is_error(self) -> bool:
        return self.name.endswith("_error")

    @property
    def label(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title

    def card(self, kind: str) -> str:
        """The name of a card that shows it. Each has its own, because a card keeps its title."""
        return kind if self is COUNT else f"{kind}_{self.name}"


COUNT = Measure("active", "Active neurons")
DROPOUT_TIME = Measure("dropout_time", "Dropout time", "samples")
MEASURES = {
    each.name: each
    for each in (
        COUNT,
        DROPOUT_TIME,
        Measure("eigenvalue_error", "Eigenvalue error", "dB"),
        Measure("subspace_error", "Subspace error", "dB"),
        Measure("decorrelation_error", "Decorrelation error", "dB"),
    )
}


def read_measure(text: str) -> Measure:
    return MEASURES[one_of("measure", text, list(MEASURES))]
