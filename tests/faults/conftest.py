import pytest
from pools import Pool


@pytest.fixture
def pool(endpoint):
    standing = Pool(endpoint)
    yield standing
    standing.close()
