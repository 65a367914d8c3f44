import os
from unittest.mock import patch
from weakref import WeakSet

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hebb_lab.sharing import limits
from hebb_lab.sharing.limits import MEGABYTE, NoRoom, claim_upload_memory

GIVE_BACK = st.none()


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.lists(GIVE_BACK | st.integers(0, 6 * MEGABYTE), max_size=20))
def test_a_claim_is_granted_exactly_when_it_fits_beside_those_still_held(steps):
    ten_megabytes = patch.dict(os.environ, {limits.UPLOADS_VARIABLE: "10"})
    with ten_megabytes, patch.object(limits, "_claims", WeakSet()):
        held = []
        for size in steps:
            if size is None:
                del held[:1]
            elif size + sum(claim.size for claim in held) <= 10 * MEGABYTE:
                held.append(claim_upload_memory(size))
            else:
                with pytest.raises(NoRoom, match="10 MB for everybody's files"):
                    claim_upload_memory(size)
