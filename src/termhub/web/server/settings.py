"""The server's settings are part of the Python API, and are defined there."""

from termhub.hub.settings import Settings

__all__ = ["Settings"]
