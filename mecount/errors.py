"""What mecount raises and warns of."""


class InputError(ValueError):
    """A graph, a file or an argument cannot be used. The message names the cause."""


class InputWarning(UserWarning):
    """Input was accepted, but part of it (a self-loop, an edge mark) was left aside."""


class TooLargeError(Exception):
    """A job is out of reach. The message names the predicted cost and the limit.

    `width` and `memory` (bytes) hold the prediction, or None where they do not apply.
    """

    def __init__(self, message: str, width: int | None = None, memory: int | None = None) -> None:
        super().__init__(message)
        self.width = width
        self.memory = memory


class SelfCheckError(RuntimeError):
    """A count failed its own check and was withheld: the hardware, a cache or mecount itself is at fault."""
