import pytest

from verifier import limits


@pytest.fixture
def short_search(monkeypatch):
    """A step that no rule justifies uses up all the effort, which tests cannot wait for."""
    monkeypatch.setattr(limits, "SEARCH_EFFORT", 6000)
