"""Remembers what the browser has, so that each message holds only what is new."""

from typing import Any

from hebb_lab.views.machinery.scene import card_of, pack
from hebb_lab.views.machinery.view import StaticPlot, View


class Mirror:
    def __init__(self) -> None:
        self._parts: dict[str, Any] = {}
        self._plots: dict[str, View | StaticPlot] = {}

    def news(self, parts: dict[str, Any], board: tuple[View | StaticPlot, ...]) -> dict[str, Any]:
        """Those `parts` that have changed, with the cards and static plots that the board lacks."""
        news = {name: part for name, part in parts.items() if self._parts.get(name, ...) != part}
        self._parts |= news
        cards, drawings = [], {}
        for plot in board:
            old = self._plots.get(plot.name)
            if old is plot:
                continue
            if not (
                isinstance(old, StaticPlot)
                and isinstance(plot, StaticPlot)
                and old.item == plot.item
            ):
                cards.append(card_of(plot))
            if isinstance(plot, StaticPlot):
                drawings[plot.name] = plot.drawing
        # The browser keeps a view when it leaves the board, and drops a static plot.
        kept = {name: plot for name, plot in self._plots.items() if isinstance(plot, View)}
        self._plots = kept | {plot.name: plot for plot in board}
        if cards:
            news["cards"] = cards
        if drawings:
            news["static_scene"] = pack(drawings)
        return news
