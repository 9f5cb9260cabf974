"""Finds a Chromium for the browser tests and the dashboard's benchmark, or installs Playwright's own."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import Browser, Error, Playwright

PROGRAMS = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "microsoft-edge",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-gpu"]
INSTALL_SECONDS = 180


class NoBrowser(Exception):
    def __init__(self, cause: str) -> None:
        super().__init__(
            f"The dashboard was not tested: {cause}. Install Chromium (on Debian, `apt install chromium`), "
            "or set MAJORANT_TEST_BROWSER to the path of Chromium or Chrome."
        )


def launch(playwright: Playwright) -> Browser:
    program = os.environ.get("MAJORANT_TEST_BROWSER") or next(filter(None, map(shutil.which, PROGRAMS)), None)
    if not program and not Path(playwright.chromium.executable_path).exists():
        _install()
    try:
        return playwright.chromium.launch(executable_path=program, args=QUIET)
    except Error as error:
        raise NoBrowser(f"the browser would not start ({error.message.splitlines()[0]})") from error


def _install() -> None:
    command = [sys.executable, "-m", "playwright", "install", "chromium"]
    try:
        subprocess.run(command, capture_output=True, check=True, timeout=INSTALL_SECONDS)
    except subprocess.SubprocessError as error:
        raise NoBrowser("no Chromium is on the PATH, and Playwright could not download one") from error
