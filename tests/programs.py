"""Outside programs that some tests need."""

import os
import shutil
import subprocess

import pytest


def needs(program, package):
    """Skips without the program, except in CI, where a skip would go unnoticed."""
    absent = not shutil.which(program) and not os.environ.get("CI")
    return pytest.mark.skipif(absent, reason=f"needs {program}, from Debian's package {package}")


def passes(*command, **options):
    """All that a command printed, which must succeed."""
    result = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, **options)
    assert result.returncode == 0, result.stdout
    return result.stdout
