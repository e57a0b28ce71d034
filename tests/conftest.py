import os

import pytest
from hypothesis import settings

from tests.support.outside import FUZZ

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.register_profile("fuzz", deadline=None, max_examples=100 * FUZZ or 1, database=None)
settings.load_profile("fuzz" if FUZZ else "seeded")


def pytest_sessionfinish(session, exitstatus):
    """CI has everything that the tests need, so a skip there hides a fault."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("XLREL_NO_SKIPS") and reporter and reporter.stats.get("skipped"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
