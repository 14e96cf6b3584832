import pytest

import released


@pytest.fixture(scope="session")
def configs(tmp_path_factory):
    return released.unpack_configs(tmp_path_factory.mktemp("released"))
