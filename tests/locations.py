"""Where the tests find the checkout, and the public data that is kept outside it."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("MAJORANT_TEST_DATA", ROOT.parent / "shared" / "data"))

needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="set MAJORANT_TEST_DATA to the public benchmarks and files")
