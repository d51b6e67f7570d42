"""The errors that users see."""


class BofError(Exception):
    """Something the user can put right. The message names the cause and the cure."""


class BofWarning(UserWarning):
    """Something in a recording that is not used, or that may make a figure mislead."""
