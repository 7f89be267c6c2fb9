class InputError(Exception):
    """Something that the user gave cannot be used. The message says why, and what to do."""
