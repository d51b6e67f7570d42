from ._melody import play_melody

__all__ = ["play_melody"]
