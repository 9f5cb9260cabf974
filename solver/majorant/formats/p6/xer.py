"""From an XER file to a plan, which keeps the file so that it can be written back."""

import codecs

from isal import isal_zlib
from msgspec.structs import replace

from majorant.formats.notes import Notes
from majorant.formats.options import ReadOptions
from majorant.formats.p6.calendars import read_calendars, times_in_brackets
from majorant.formats.p6.marks import ORDER_FIELD
from majorant.formats.p6.project import ProjectReader
from majorant.formats.p6.tables import READ, read_tables
from majorant.formats.project_source import project_source
from majorant.formats.source import Source, refusal
from majorant.model import plan as model


def read_xer(text: str, options: ReadOptions) -> Source:
    reader = xer_reader(text)
    return project_source(reader.project(), reader.notes, options.timezone)


def xer_reader(text: str) -> ProjectReader:
    tables = read_tables(text, READ | {"UDFTYPE", "UDFVALUE"} if ORDER_FIELD in text else READ)
    if not tables["TASK"] or not tables["PROJECT"]:
        raise refusal("The XER file has no project with activities. In P6, export a project, not only resources.")
    notes = Notes()
    return ProjectReader(tables, read_calendars(tables["CALENDAR"], notes, times_in_brackets), notes)


def with_file(plan: model.Plan, data: bytes, encoding: str | None) -> model.Plan:
    """A line that names the encoding goes before the compressed file, since the ids depend on it."""
    packed = f"{codecs.lookup(encoding).name if encoding else ''}\n".encode() + isal_zlib.compress(data, 1)
    return replace(plan, source=model.Source("xer", packed))


def original_file(plan: model.Plan) -> tuple[bytes, str | None]:
    """What `with_file` was given."""
    if not plan.source or plan.source.format != "xer":
        raise refusal(
            "XER is written only for a whole plan that was read from XER, since the schedule goes into that file. "
            "For any other, write MS Project XML, which P6 imports too."
        )
    encoding, _, compressed = plan.source.data.partition(b"\n")
    return isal_zlib.decompress(compressed), encoding.decode() or None
