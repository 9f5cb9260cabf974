import re
import sys
from dataclasses import fields
from importlib.metadata import version

import kubernetes_validate
import pytest
import yaml

from majorant_store.health import DURABLE
from majorant_store.settings import Settings
from tests.locations import ROOT
from tests.programs import needs, passes

DEPLOY = ROOT / "deploy"
COMPOSE = yaml.safe_load((DEPLOY / "compose.yaml").read_text())
KUSTOMIZATION = yaml.safe_load((DEPLOY / "kubernetes/kustomization.yaml").read_text())
OBJECTS = {
    f"{each['kind']}/{each['metadata']['name']}": each
    for file in KUSTOMIZATION["resources"]
    for each in yaml.safe_load_all((DEPLOY / "kubernetes" / file).read_text())
}
FILES = [
    DEPLOY / "compose.yaml",
    *(file for kind in ("image", "kubernetes", "systemd") for file in (DEPLOY / kind).iterdir()),
]
TEXT = "\n".join(file.read_text() for file in FILES)
WORKLOADS = [each for each in OBJECTS.values() if "template" in each["spec"]]


@pytest.mark.parametrize("name", [name for name in OBJECTS if not name.startswith("ScaledObject")])
def test_a_kubernetes_object_fits_its_schema(name):
    assert kubernetes_validate.validate(OBJECTS[name], "1.30", strict=True) == "1.30"


def test_each_selector_finds_the_pods_of_its_own_name():
    pods = {each["metadata"]["name"]: each["spec"]["template"]["metadata"]["labels"] for each in WORKLOADS}
    for each in OBJECTS.values():
        if selector := each["spec"].get("selector") or each["spec"].get("podSelector"):
            wanted = selector.get("matchLabels", selector).items()
            assert [name for name, labels in pods.items() if wanted <= labels.items()] == [each["metadata"]["name"]]


def test_the_compose_file_fits_its_schema():
    passes(sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", DEPLOY / "compose.yaml")


def test_the_files_that_compose_mounts_exist():
    volumes = [volume for service in COMPOSE["services"].values() for volume in service.get("volumes", [])]
    sources = {volume.partition(":")[0] for volume in volumes}
    assert {source for source in sources if not (source.startswith("./") and (DEPLOY / source).is_file())} == set(
        COMPOSE["volumes"]
    )


def test_redis_is_durable_in_compose_and_in_kubernetes():
    (container,) = OBJECTS["StatefulSet/redis"]["spec"]["template"]["spec"]["containers"]
    for words in (COMPOSE["services"]["redis"]["command"][1:], container["args"]):
        options = {"--no-appendfsync-on-rewrite": "no"} | dict(zip(words[::2], words[1::2], strict=True))
        assert {name: options[f"--{name}"] for name in DURABLE} == DURABLE
        assert options["--maxmemory-policy"] == "noeviction"


def test_only_real_settings_are_set():
    named = set(re.findall(r"MAJORANT_(\w+)", TEXT))
    assert {"REDIS", "DATA"} <= named <= {setting.name.upper() for setting in fields(Settings)}


@pytest.mark.parametrize(
    "file", ["compose.yaml", "image/Dockerfile", "kubernetes/kustomization.yaml", "systemd/majorant.service"]
)
def test_every_way_to_deploy_requires_tokens(file):
    assert re.search(r"^[^#]*MAJORANT_AUTH(=|: )required", (DEPLOY / file).read_text(), re.MULTILINE)


def test_the_image_is_tagged_with_this_version():
    assert set(re.findall(r"(?:majorant:|newTag: )(\d\S+)", TEXT)) == {version("majorant")}


@needs("systemd-analyze", "systemd")
def test_systemd_finds_nothing_wrong_with_the_units(tmp_path):
    for unit in (DEPLOY / "systemd").iterdir():
        # It checks that each program exists.
        (tmp_path / unit.name).write_text(unit.read_text().replace("/opt/majorant/bin/majorant", sys.executable))
    complaints = passes("systemd-analyze", "verify", "--man=no", *tmp_path.iterdir())
    assert [line for line in complaints.splitlines() if "majorant" in line] == []
