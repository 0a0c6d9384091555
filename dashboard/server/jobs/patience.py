"""When a sweep gives up on a case, here and on workers alike."""

from dashboard.server.settings import current_settings

ATTEMPTS = 3  # a case that takes this many processes down with it is recorded as failed


def case_patience() -> float:
    """Seconds after which a case counts as hung. It may compile first, and then solve several times."""
    return 600 + 20 * current_settings().time_limit
