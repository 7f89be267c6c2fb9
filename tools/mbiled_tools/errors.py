class InputError(Exception):
    """Something that the user gave cannot be used. The message says why, and what to do."""


class BoardError(Exception):
    """Emulated firmware raised an exception, or did not answer."""
