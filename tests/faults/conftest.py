import pytest


@pytest.fixture(autouse=True)
def backups(tmp_path, monkeypatch):
    monkeypatch.setenv("ILS_BACKUPS", str(tmp_path / "backups"))
    return tmp_path / "backups"
