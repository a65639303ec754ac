"""Hypothesis with the same examples in every run."""

from hypothesis import HealthCheck, settings


def seeded(examples):
    """Fixtures are not made anew for each example, so a test must not rely on that."""
    quiet = [HealthCheck.function_scoped_fixture, HealthCheck.too_slow]
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=quiet,
    )
