"""What `run` and `flash` raise."""

from mofette.results import Results


class Error(Exception):
    """Its text is the program's message."""

    results: Results | None = None
    """What the run had written by then, if it had begun."""
    log: str = ""
    """All that the program printed on standard error."""


class NotInstalled(Error):
    """The `mofette` program was not found."""


class BadInput(Error, ValueError):
    """A mistake in the case, the fluid or the arguments. Nothing was written."""


class Failed(Error):
    """The computation failed or was interrupted."""


class Lost(Error):
    """A process or the pool was lost."""


class BadDecision(Error):
    """`policy` or `on_step` returned something that it may not."""


class PolicyTimeout(Lost):
    """`policy` or `on_step` did not return in time."""
