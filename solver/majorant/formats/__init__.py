"""The files that planners have, in and out. Each format's module is imported only when a file needs it."""

from majorant.formats.exports import EXPORTS, Export, export_named, write
from majorant.formats.imports import read, read_update_file, read_updates
from majorant.formats.json_text import read_json
from majorant.formats.options import READ_OPTIONS, ReadOptions, as_one_text

__all__ = [
    "EXPORTS",
    "READ_OPTIONS",
    "Export",
    "ReadOptions",
    "as_one_text",
    "export_named",
    "read",
    "read_json",
    "read_update_file",
    "read_updates",
    "write",
]
