"""The JSON Schema and the OpenAPI document, held to the code that they describe."""

import json
import re
import subprocess
import sys

import pytest
from jsonschema import Draft202012Validator

from majorant import limits
from majorant.document import read_plan, write_plan
from majorant.document.schema import plan_schema
from majorant.examples import EXAMPLES
from majorant_api.app import create_app
from majorant_api.openapi import openapi_document
from tests.cases.loader import CASES

SCHEMA = plan_schema()
PARTS = SCHEMA["$defs"]
VALIDATOR = Draft202012Validator(SCHEMA)
PAGES = {"/", "/docs", "/docs/", "/openapi.json", "/static/{path:filename}"}


def test_the_schema_states_the_real_limits():
    lists = [SCHEMA["properties"][name]["maxItems"] for name in ("activities", "resources", "calendars")]
    assert lists == [limits.ACTIVITIES, limits.RESOURCES, limits.CALENDARS]
    assert PARTS["Id"]["maxLength"] == limits.ID_LENGTH
    assert PARTS["Resource"]["properties"]["capacity"]["maximum"] == limits.CAPACITY


def test_the_examples_and_cases_are_valid_as_written_and_as_written_back():
    Draft202012Validator.check_schema(SCHEMA)
    cases = [case.plan | {"updates": case.updates} for case in CASES if not case.is_refused]
    for document in [*(generate() for generate in EXAMPLES.values()), *cases]:
        VALIDATOR.validate(document)
        VALIDATOR.validate(write_plan(read_plan(document)))


@pytest.mark.parametrize(
    "activity",
    [{"id": "a"}, {"id": "a", "duration": -1}, {"id": "a", "duration": 1, "after": [{"type": "SS"}]}],
)
def test_an_editor_is_told_of_a_mistake(activity):
    assert not VALIDATOR.is_valid({"activities": [activity]})


def test_every_route_is_in_the_openapi_document_and_nothing_else():
    routes = {
        (method.lower(), path)
        for rule in create_app(service=None).url_map.iter_rules()
        for method in rule.methods - {"HEAD", "OPTIONS"}
        if (path := rule.rule.replace("<", "{").replace(">", "}")) not in PAGES
    }
    assert routes == {(method, path) for path, methods in openapi_document()["paths"].items() for method in methods}


def test_every_shape_that_the_document_names_is_in_it_and_none_is_idle():
    named = set(re.findall(r'"#/components/schemas/(\w+)"', json.dumps(openapi_document())))
    assert named == set(openapi_document()["components"]["schemas"])


def test_the_api_and_its_sidecars_never_load_numba_or_or_tools():
    script = """
import sys
import majorant_api.app, majorant_api.server, majorant_api.sidecar
from majorant.examples import book_table
from majorant.formats import EXPORTS, ReadOptions
from majorant.library import solve
from majorant.document import read_plan
from majorant_api import conversions
from majorant_api.replies import encode
from majorant_store.stored_form import compress, pack_document, published
from majorant_store.derivation import Source

plan = book_table() | {"start": "2027-01-04", "activities": [{"id": "a", "duration": 1, "uses": "I"}], "contours": []}
source = Source(pack_document(conversions.plan_document(encode(plan), ReadOptions())), [])
conversions.plan_in_force(source)
schedule = published("first", 1, compress(solve(read_plan(plan), method="table").to_json()))
conversions.explanation(source, None)
conversions.closed(source, schedule, {})
for format in EXPORTS.keys() - {"xer"}:
    conversions.export(source, schedule, format, {})
print(sorted({"numba", "ortools", "majorant_worker"} & set(sys.modules)))
"""
    assert subprocess.run([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True).stdout == "[]\n"
