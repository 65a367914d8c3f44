import pytest

from hebb_lab.tables import files


@pytest.fixture(scope="class")
def in_this_process():
    """Starting a process for each sound file would only take time."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(files, "apart", lambda task, progress: task(progress))
        yield
