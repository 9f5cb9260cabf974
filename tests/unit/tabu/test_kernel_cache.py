import os
import subprocess
import sys

import pytest

from majorant.engines.randomness import below, seeded

KERNEL = """
from majorant.engines.jit import kernel
from toy.steps import factor

@kernel
def scaled(value):
    return value * factor()
"""
STEPS = """
from majorant.engines.jit import step

@step
def factor():
    return {}
"""
RUN = "from toy.kernels import scaled; print(scaled(10), 'loaded' if scaled.stats.cache_hits else 'compiled')"


@pytest.fixture
def toy(tmp_path):
    package = tmp_path / "toy"
    package.mkdir()
    (package / "__init__.py").touch()
    (package / "kernels.py").write_text(KERNEL)
    (package / "steps.py").write_text(STEPS.format(2))
    return package


def run(toy, home, code=RUN):
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    environment |= {"HOME": str(home), "XDG_CACHE_HOME": str(home)}
    return subprocess.check_output(
        [sys.executable, "-B", "-c", code], cwd=toy.parent, env=environment, text=True
    ).split()


def test_a_kernel_is_cached_though_its_folder_takes_no_cache_until_a_step_in_another_file_changes(toy, tmp_path):
    (toy / "__pycache__").touch()  # a file in the folder's place, which stops even root
    assert run(toy, tmp_path) == ["20", "compiled"]
    assert run(toy, tmp_path) == ["20", "loaded"]
    (toy / "steps.py").write_text(STEPS.format(3))
    assert run(toy, tmp_path) == ["30", "compiled"]


def test_a_kernel_runs_where_nothing_can_be_written(toy):
    (toy / "__pycache__").touch()
    assert run(toy, home=toy / "kernels.py") == ["20", "compiled"]


def test_calling_a_step_from_python_is_an_error_and_not_a_crash():
    with pytest.raises(TypeError, match="only a kernel can call"):
        below(seeded(0), 10)


def test_a_cache_that_names_a_class_which_has_since_been_renamed_is_compiled_again(toy, tmp_path):
    def with_argument(name):
        typed = f"from typing import NamedTuple\nclass {name}(NamedTuple):\n    size: int\nTEN = {name}(10)\n"
        (toy / "values.py").write_text(typed)
        code = "from toy.kernels import scaled; from toy.values import TEN; print(scaled(TEN))"
        return run(toy, tmp_path, code)

    (toy / "kernels.py").write_text(KERNEL.replace("value *", "value.size *"))
    assert with_argument("Before") == with_argument("After") == ["20"]
