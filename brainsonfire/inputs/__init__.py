"""Pads, the socket and autoplay, as sources of time-stamped hits."""
