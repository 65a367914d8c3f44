import pytest

from hebb_core.engine.stepping import cores


@pytest.fixture(scope="session", autouse=True)
def rooms_kept_apart(tmp_path_factory):
    """No server that a test starts keeps its rooms for votes in the user's own folder."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HEBB_LAB_ROOMS", str(tmp_path_factory.mktemp("rooms") / "rooms.sqlite3"))
        yield


def pytest_itemcollected(item):
    if item.nodeid.startswith("tests/browser/"):
        item.add_marker(pytest.mark.slow)


def pytest_xdist_auto_num_workers(config):
    """Two share the whole suite. For a few files, starting them would take longer than it saves."""
    return 0 if config.option.file_or_dir or config.option.keyword or cores() < 2 else 2
