import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import majorant
from tests.locations import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language, then=""):
    pattern = re.compile(rf"^```{language}\n([^`]*)^```\n{then}", re.MULTILINE)
    found = [(page, match) for page in PAGES for match in pattern.finditer(page.read_text(encoding="utf-8"))]
    return [pytest.param(*match.groups(), id=f"{page.stem}-{number}") for number, (page, match) in enumerate(found)]


@pytest.mark.parametrize(("plan", "finish"), blocks("json", then=r"This ends at `([^`]+)`"))
def test_a_plan_in_the_manual_ends_when_the_manual_says(plan, finish):
    assert str(majorant.solve(json.loads(plan)).finish) == finish


@pytest.mark.parametrize("code", [block for block in blocks("python") if "Client" not in block.values[0]])
def test_python_in_the_manual_runs(code):
    result = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True, timeout=120)
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize(("page", "count"), [("tutorial.md", 4), ("tutorial-week.md", 5)])
def test_a_tutorial_goes_as_it_says(service, tmp_path, page, count):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = {**os.environ, "PATH": path, "MAJORANT_URL": service.url}
    steps = re.findall(r"```sh\n([^`]*)```\n(?:```text\n([^`]*)```)?", (ROOT / "docs" / page).read_text("utf-8"))
    assert len(steps) == count
    for commands, promised in steps:
        result = subprocess.run(["sh", "-ec", commands], cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert result.returncode == 0, result.stderr
        assert promised in result.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_in_the_manual_lead_somewhere(page):
    broken = []
    for target in re.findall(r"\]\((?!https?:)([^)\s]+)\)", page.read_text(encoding="utf-8")):
        file, _, anchor = target.partition("#")
        path = page.parent / file if file else page
        if not path.exists() or (anchor and anchor not in anchors_of(path)):
            broken.append(target)
    assert broken == []


def anchors_of(page):
    headings = re.findall(r"^#+ (.+)$", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}
