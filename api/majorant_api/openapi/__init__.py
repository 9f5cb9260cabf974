"""The OpenAPI document."""

from functools import cache
from importlib.metadata import version

from majorant_api.openapi.parts import Json
from majorant_api.openapi.paths import PATHS, TAGS
from majorant_api.openapi.schemas import schemas

__all__ = ["openapi_document"]

DESCRIPTION = (
    "Put a plan, report what happens on site, and read the resequenced schedule. "
    "Every write is a job, acknowledged once it is on disk. Errors are RFC 9457 problem documents."
)
TOKEN = "Made by `majorant token create`. A service on loopback that has never had one asks for none."


@cache
def openapi_document() -> Json:
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "Majorant",
            "version": version("majorant"),
            "description": DESCRIPTION,
            "license": {"name": "MIT", "identifier": "MIT"},
        },
        "tags": [{"name": name, "description": description} for name, description in TAGS.items()],
        "paths": PATHS,
        "components": {
            "schemas": schemas(),
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer", "description": TOKEN}},
        },
    }
