"""Put a new site in a folder, in the place of only those files that an earlier one wrote."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path, PurePosixPath

from termhub.drafts import beside, clear_abandoned, draft_of, locked
from termhub.errors import TermhubError
from termhub.files import writing_to
from termhub.hub.guard import same_files
from termhub.stopping import finally_even_if_stopped
from termhub.web.site_record import (
    MARKER,
    Record,
    digest,
    infer_record,
    is_as_written,
    names_in,
    read_record,
    save_record,
)

_HOSTING = (".git", "CNAME", ".nojekyll")
"""What a checkout for a web host has before it has a site."""
_LISTED = 10


def check_folder(folder: Path, inputs: Sequence[Path]) -> None:
    """Refuse what can be refused before the site is made."""
    with writing_to(folder):
        if not folder.exists():
            return
        if not folder.is_dir() or not (
            (folder / MARKER).exists()
            or all(e.name.startswith((*_HOSTING, f".{MARKER}.")) for e in folder.iterdir())
        ):
            raise TermhubError(f"{folder} holds other files and no earlier site; name a new folder")
        record = read_record(folder) or {}
        _spare(inputs, folder, (name for name in names_in(folder) if name in record))


@contextmanager
def new_site(folder: Path, inputs: Sequence[Path], notes: list[str]) -> Iterator[Path]:
    """An empty folder to write in. `notes` is told of the files that were kept or set aside."""
    check_folder(folder, inputs)
    real = Path(os.path.realpath(folder))
    with writing_to(folder):
        is_new = not real.exists()
        clear_abandoned(real)
        with draft_of(real if is_new else real / MARKER, is_folder=True) as draft:
            (draft / "new").mkdir()
            yield draft / "new"
            written = {name: [digest(draft / "new" / name)] for name in names_in(draft / "new")}
            save_record(draft / "new" / MARKER, written)
            if is_new:
                (draft / "new").rename(real)
            else:
                with locked(real):
                    notes += _update(folder, draft, written, inputs)
        for old in beside(real, "old"):
            notes += _clear_old_site(old, inputs)


def _update(folder: Path, draft: Path, written: Record, inputs: Sequence[Path]) -> list[str]:
    listed = read_record(folder)
    is_inferred = listed is None and (folder / MARKER).exists()
    record = infer_record(folder) if is_inferred else listed or {}
    present = set(names_in(folder))
    ours = {name for name in present if is_as_written(folder, name, record)}
    others = present - ours
    in_the_way = _in_the_way(others, written)
    _spare(inputs, folder, ours | in_the_way)
    if foreign := {n for n in in_the_way if not (n in written and (n in record or is_inferred))}:
        raise TermhubError(
            f"{folder}: the site needs the place of files that termhub did not write: "
            f"{_some(foreign)}; move them, or name another folder"
        )
    same = {name for name in ours if record[name] == written.get(name)}
    aside = next(p for n in count(1) if not (p := folder / f"{MARKER}.kept-{n}").exists())
    # While files move, the list has both sites, so that the next run can finish a killed one.
    both = {name: record.get(name, []) + written.get(name, []) for name in (*ours, *written)}
    save_record(draft / "both", both)
    moves = [(folder / MARKER, draft / MARKER)] * (folder / MARKER).exists()
    moves.append((draft / "both", folder / MARKER))
    moves += [(folder / name, aside / name) for name in in_the_way]
    moves += [(folder / name, draft / "old" / name) for name in ours - written.keys()]
    for name in written.keys() - same:
        moves += [(folder / name, draft / "old" / name)] * (name in ours)
        moves.append((draft / "new" / name, folder / name))
    _move_all(moves, folder)
    (draft / "new" / MARKER).replace(folder / MARKER)

    notes = []
    if in_the_way:
        notes.append(f"{aside} now has files that were edited or added: {_some(in_the_way)}")
    unsure = {n for n in others - in_the_way if n in record or is_inferred}
    if unsure := {name for name in unsure if not name.startswith(_HOSTING)}:
        notes.append(
            f"{folder} keeps files that may be yours, and are not the site's: {_some(unsure)}"
        )
    return notes


def _in_the_way(others: set[str], written: Record) -> set[str]:
    """Those where the site needs a file or a folder, or below one of its files."""
    needed = {folder for name in written for folder in _folders_above(name)} | written.keys()
    return {n for n in others if n in needed or any(f in written for f in _folders_above(n))}


def _folders_above(name: str) -> Iterator[str]:
    return map(str, PurePosixPath(name).parents[:-1])


def _spare(inputs: Sequence[Path], folder: Path, names: Iterable[str]) -> None:
    if lost := same_files(inputs, (folder / name for name in names)):
        raise TermhubError(
            f"{folder}: writing the site here would destroy {lost[0]}, which this run reads; "
            "load only your own files, or name another folder"
        )


def _move_all(moves: list[tuple[Path, Path]], folder: Path) -> None:
    """Make every move, or none."""
    begun: list[tuple[Path, Path]] = []

    def take_back() -> None:
        for origin, goal in reversed(begun):
            if not os.path.lexists(origin):
                with suppress(OSError):
                    _move(goal, origin)
        begun.clear()

    with finally_even_if_stopped(take_back):
        for origin, goal in moves:
            begun.append((origin, goal))
            _move(origin, goal)
        begun.clear()
    for parent in {origin.parent for origin, _ in moves}:
        _prune(parent, folder)


def _move(origin: Path, goal: Path) -> None:
    goal.parent.mkdir(parents=True, exist_ok=True)
    if goal.is_dir():
        for empty, _, _ in os.walk(goal, topdown=False):
            Path(empty).rmdir()
    origin.rename(goal)


def _prune(emptied: Path, top: Path) -> None:
    """Remove a folder below `top` if it is empty, and then those above it."""
    with suppress(OSError):
        while top in emptied.parents:
            emptied.rmdir()
            emptied = emptied.parent


def _clear_old_site(old: Path, inputs: Sequence[Path]) -> list[str]:
    """0.1.0 put the whole folder aside, with the user's files, and may have been killed then."""
    record = infer_record(old)
    ours = [old / name for name in record if record[name]]
    if not old.is_symlink() and not same_files(ours, inputs):
        for file in (*ours, old / MARKER):
            with suppress(OSError):
                file.unlink()
            _prune(file.parent, old.parent)
    return [f"{old} was left by a killed run, and has files that may be yours"] * old.exists()


def _some(names: set[str]) -> str:
    more = f" and {len(names) - _LISTED:,} more" if len(names) > _LISTED else ""
    return ", ".join(sorted(names)[:_LISTED]) + more
