"""Settings shared by the unit tests and the notebooks that nbval collects."""

from hypothesis import settings

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=40)
settings.load_profile("seeded")


def pytest_collectstart(collector):
    # nbval already skips PNG. The report's SVG differs in the same way, by the installed fonts.
    if hasattr(collector, "skip_compare"):
        collector.skip_compare += ("image/svg+xml",)
