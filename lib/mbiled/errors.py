"""The two errors that mbiled raises of its own."""


class ConfigError(ValueError):
    """A panel, board or setting that cannot work. The message names the key and the cure."""


class HardwareError(RuntimeError):
    """The microcontroller's hardware is taken, or has stopped answering."""
