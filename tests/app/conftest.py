"""Fixtures for the tests of the application."""

import pytest


@pytest.fixture
def skip_reports(monkeypatch):
    """Call it to draw no more reports, which take longer than a short run."""
    return lambda: monkeypatch.setattr("talik.simulation.write_report", lambda results, path: None)


@pytest.fixture(scope="session")
def cluster_of_two():
    from talik.cluster import connect

    with connect(None, 2) as client:
        yield client


@pytest.fixture
def client(cluster_of_two):
    """A client of two worker processes that the tests share. One that an earlier test killed has been replaced."""
    cluster_of_two.wait_for_workers(2, timeout=300)
    return cluster_of_two
