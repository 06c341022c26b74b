import shutil
from pathlib import Path

import pytest

from ledger.web.app import create_app
from tests.ledger.web.ledgers import Page, build


@pytest.fixture(scope="session")
def db(tmp_path_factory):
    return build(tmp_path_factory.mktemp("web"))


@pytest.fixture
def own_db(db, tmp_path):
    """For a test that changes it."""
    return Path(shutil.copy(db, tmp_path))


@pytest.fixture
def client(db):
    return create_app(db).test_client()


@pytest.fixture
def get(client):
    def get(path, **keys):
        return Page(client.get(path, query_string=keys or None))

    return get
