"""Lets a test meet read-only files even when it is run as root, who may write them all."""

import os
import shutil
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

NOBODY = 65534


@contextmanager
def unprivileged_folder(source):
    """A copy of the folder's files. Until the end, this process is an ordinary user who owns it."""
    is_root = hasattr(os, "getuid") and os.getuid() == 0
    if is_root and not hasattr(os, "setresuid"):
        pytest.skip("root cannot step down and back here")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copytree(source, folder, dirs_exist_ok=True)
        if is_root:
            for each in (folder, *folder.iterdir()):
                os.chown(each, NOBODY, -1)
            os.setresuid(NOBODY, NOBODY, 0)
        try:
            yield folder
        finally:
            if is_root:
                os.setresuid(0, 0, 0)
