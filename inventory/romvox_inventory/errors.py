"""The one error that all three packages raise for bad input."""


class RomvoxError(ValueError):
    """Bad input. The message is one line that names the file, the line and the cause."""


def os_error(path: object, action: str, error: OSError) -> RomvoxError:
    """Turn a failure to `action` ("read", "write") a file into a message for the user."""
    return RomvoxError(f"{path}: cannot {action}: {error.strerror or error}")
