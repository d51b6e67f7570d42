"""Recordings on disk: writing, reading, importing and exporting them."""

from brainsonfire.sessions._session import Session

__all__ = ["Session"]
