"""What leads to what along links that may branch and loop, without listing every pair."""

from collections.abc import Sequence
from typing import Generic

from termhub.rdf.walks import Node, depth_first, grouped, reachable


def islands(pairs: Sequence[tuple[Node, Node]]) -> list[list[Node]]:
    """The groups of nodes that are linked, in whichever direction.

    >>> islands([("a", "b"), ("c", "b"), ("x", "y")])
    [['a', 'b', 'c'], ['x', 'y']]
    """
    near = grouped(pair for a, b in pairs for pair in ((a, b), (b, a)))
    found: list[list[Node]] = []
    seen: set[Node] = set()
    for start in near:
        if start not in seen:
            found.append(reachable([start], near.__getitem__))
            seen.update(found[-1])
    return found


class Hierarchy(Generic[Node]):
    """Answers for pairs of a child and its parent.

    The nodes of a cycle share one number, and a node's number is greater than all below it.

    >>> tree = Hierarchy([("c", "b"), ("b", "a"), ("x", "y"), ("y", "x")])
    >>> tree.is_below("c", "a"), tree.is_below("a", "c"), tree.is_below("x", "x")
    (True, False, True)
    """

    def __init__(self, pairs: Sequence[tuple[Node, Node]]) -> None:
        parents, children = grouped(pairs), grouped((up, down) for down, up in pairs)
        tops = [node for node in children if node not in parents]
        # Kosaraju's algorithm; a cycle takes the place of its last node to be finished.
        walk = list(depth_first([*tops, *children], lambda node: children.get(node, ())))
        self._number: dict[Node, int] = {}
        for place in reversed(range(len(walk))):
            if walk[place][0] not in self._number:
                cycle = reachable(
                    [walk[place][0]],
                    lambda node: [up for up in parents.get(node, ()) if up not in self._number],
                )
                self._number.update(dict.fromkeys(cycle, place))
        steps = sorted({(self._number[down], self._number[up]) for down, up in pairs})
        self._parents = grouped(steps)
        self._first = [first for _, first in walk]
        """All from this number up to a node's own are below it, though others may be too."""
        self._least = list(self._first)
        """No lesser number is below the node."""
        for down, up in steps:
            self._least[up] = min(self._least[up], self._least[down])

    def is_below(self, low: Node, high: Node) -> bool:
        """Whether one link or more lead up from `low` to `high`."""
        if low not in self._number or high not in self._number:
            return False
        start, end = self._number[low], self._number[high]
        if start == end:
            return start in self._parents.get(start, ())
        waiting, seen = [start], {start}
        while waiting:
            number = waiting.pop()
            if self._first[end] <= number <= end:
                return True
            if number < end and self._least[end] <= self._least[number]:
                waiting += (up for up in self._parents.get(number, ()) if up not in seen)
                seen.update(self._parents.get(number, ()))
        return False

    def share_a_cycle(self, child: Node, parent: Node) -> bool:
        return self._number[child] == self._number[parent]
