"""Walks over links that may branch and loop."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)
Other = TypeVar("Other")


def grouped(pairs: Iterable[tuple[Node, Other]]) -> dict[Node, list[Other]]:
    groups: dict[Node, list[Other]] = defaultdict(list)
    for key, value in pairs:
        groups[key].append(value)
    return dict(groups)


def reachable(starts: Iterable[Node], step: Callable[[Node], Iterable[Node]]) -> list[Node]:
    """The starts and all that `step` leads to from them, nearest first, each once.

    >>> reachable("a", {"a": "bc", "b": "a", "c": "d", "d": ""}.get)
    ['a', 'b', 'c', 'd']
    """
    found = list(dict.fromkeys(starts))
    seen = set(found)
    for current in found:
        for following in step(current):
            if following not in seen:
                seen.add(following)
                found.append(following)
    return found


def depth_first(
    starts: Iterable[Node], step: Callable[[Node], Iterable[Node]]
) -> Iterator[tuple[Node, int]]:
    """Each node as it is finished, with how many had been finished when it was entered."""
    seen: set[Node] = set()
    finished = 0
    path: list[tuple[Node, int]] = []
    choices = [iter(starts)]
    while choices:
        for node in choices[-1]:
            if node not in seen:
                seen.add(node)
                path.append((node, finished))
                choices.append(iter(step(node)))
                break
        else:
            choices.pop()
            if path:
                finished += 1
                yield path.pop()


def roots(members: set[int], parents: dict[int, list[int]]) -> list[int]:
    """Members from which all others can be reached downwards; a cycle gives one of its own."""
    inside = {m: [p for p in parents.get(m, ()) if p in members] for m in sorted(members)}
    children = grouped((parent, child) for child, above in inside.items() for parent in above)
    tops = [member for member, above in inside.items() if not above]
    covered = set(reachable(tops, lambda member: children.get(member, ())))
    for member in inside:
        if member not in covered:
            climbed = set()
            while member not in climbed:
                climbed.add(member)
                member = inside[member][0]
            tops.append(member)
            covered.update(reachable([member], lambda member: children.get(member, ())))
    return tops
