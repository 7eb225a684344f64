import pytest

from tests.services.offices import KEY, Offices


@pytest.fixture
def offices(service, monkeypatch):
    monkeypatch.setenv("FRED_API_KEY", KEY)
    service.answer = Offices()
    return service.answer
