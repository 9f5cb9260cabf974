import json
import logging
import os
import subprocess
import sys

import pytest

from majorant_store.logs import TextFormatter
from tests.service import environment_with

ONE_LINE = """
import logging
from majorant_store.logs import configure_logging
from majorant_store.settings import Settings
configure_logging(Settings.from_environment())
logging.getLogger("majorant").info("write accepted", extra={"plan": "demo", "job": "9f", "by": None, "revision": 2})
"""


def logged_to(opening, **settings):
    reading, writing = opening()
    subprocess.run([sys.executable, "-c", ONE_LINE], stderr=writing, env=environment_with(**settings), check=True)
    with open(reading, "rb", buffering=0) as output, open(writing):
        return output.read(4_096).decode().strip()


@pytest.mark.parametrize(("opening", "format"), [(os.openpty, "auto"), (os.pipe, "text")])
def test_a_person_gets_a_short_line(opening, format):
    assert logged_to(opening, log_format=format).partition("  ")[2] == "write accepted (plan demo, revision 2)"


@pytest.mark.parametrize(("opening", "format"), [(os.pipe, "auto"), (os.openpty, "json")])
def test_a_program_gets_json(opening, format):
    assert json.loads(logged_to(opening, log_format=format))["job"] == "9f"


def test_a_line_of_trouble_has_its_ids_but_no_password_and_cannot_drive_the_terminal():
    fields = {"msg": "no redis://:hush@db.test", "levelno": logging.ERROR, "levelname": "ERROR"}
    line = TextFormatter().format(logging.makeLogRecord(fields | {"job": "9f", "plan": "ш\x1b[2J\n"}))
    assert line.partition("  ")[2] == "Error: no redis://db.test (job 9f, plan ш\\x1b[2J\\n)"
