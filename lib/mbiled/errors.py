"""The errors that mbiled raises of its own."""


class ConfigError(ValueError):
    """A panel, board or setting that cannot work. The message names the key and the cure."""


class HardwareError(RuntimeError):
    """The microcontroller's hardware is taken, or has stopped answering."""


class StallError(HardwareError):
    """A port has seen its scan stop, which a restart may cure. Not public."""
