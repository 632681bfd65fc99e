import pytest


@pytest.fixture
def engine():
    """How terminals are served does not depend on it."""
    return "sqlite"
