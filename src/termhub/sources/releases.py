"""The pinned official releases, and those of them that have been fetched."""

import os
import tomllib
from dataclasses import dataclass
from pathlib import Path

from termhub.sources.finding import Source


@dataclass(frozen=True)
class Release:
    name: str
    title: str
    repository: str
    commit: str
    licence: str
    files: dict[str, tuple[int, str]]
    """The size and SHA-256 of each file, by its path in the repository."""

    @property
    def folder(self) -> Path:
        return data_folder() / f"{self.name}-{self.commit[:7]}"


def data_folder() -> Path:
    if chosen := os.environ.get("TERMHUB_DATA"):
        return Path(chosen).absolute()
    import platformdirs

    return platformdirs.user_data_path("termhub")


def releases() -> dict[str, Release]:
    pinned = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
    return {name: Release(name, **fields) for name, fields in pinned.items()}


def fetched_releases() -> list[Release]:
    return [r for r in releases().values() if r.folder.is_dir()] if data_folder().is_dir() else []


def fetched_sources() -> list[Source]:
    return [
        Source(release.folder / file, f"{release.name}/{file}", "fetched")
        for release in fetched_releases()
        for file in release.files
        if file.endswith(".nt")
    ]
