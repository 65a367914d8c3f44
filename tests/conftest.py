from hebb_core.engine.stepping import cores


def pytest_xdist_auto_num_workers(config):
    """Two share the whole suite. For a few files, starting them would take longer than it saves."""
    return 0 if config.option.file_or_dir or config.option.keyword or cores() < 2 else 2
