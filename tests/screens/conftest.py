import pytest


@pytest.fixture
def engine():
    """Screens reach the database only through transactions, which are tested on both engines."""
    return "sqlite"
