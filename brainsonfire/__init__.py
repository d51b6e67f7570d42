"""Brains on Fire: a two-lane drum game played with brain signals."""

__version__ = "0.1.0"
