"""Which nodes and links are selected. The canvas and the tables share it."""

from collections.abc import Iterable

from PySide6.QtCore import QObject, Signal

from mlcmst_gui.document.document import Document
from mlcmst_gui.document.link_edits import Ends


class Selection(QObject):
    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.nodes: frozenset[str] = frozenset()
        self.links: frozenset[Ends] = frozenset()
        document.replaced.connect(self.clear)
        document.changed.connect(self._drop_missing)

    def select(self, nodes: Iterable[str] = (), links: Iterable[Ends] = ()) -> None:
        chosen = frozenset(nodes), frozenset(links)
        if chosen != (self.nodes, self.links):
            self.nodes, self.links = chosen
            self.changed.emit()

    def clear(self) -> None:
        self.select()

    def target_links(self) -> frozenset[Ends]:
        """What a link command acts on: the selected links, else those among the selected nodes.

        Two selected nodes name a link even where none is drawn.
        """
        if self.links or len(self.nodes) < 2:
            return self.links
        if len(self.nodes) == 2:
            return frozenset([self.nodes])
        return frozenset(ends for ends in self._drawn_links() if ends <= self.nodes)

    def _drawn_links(self) -> set[Ends]:
        sketch = self._document.sketch
        rules = sketch.problem.rules
        return {*map(frozenset, (*sketch.parents.items(), *rules.forbidden)), *(k.ends for k in rules.locked)}

    def _drop_missing(self) -> None:
        index = self._document.sketch.problem.index
        links = self.links and self.links & self._drawn_links()
        self.select((node for node in self.nodes if node in index), links)
