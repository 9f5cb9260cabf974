"""Reading a request's body, whatever its Content-Type says."""

from codecs import BOM_UTF8
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from io import BytesIO

from flask import request
from werkzeug.formparser import parse_form_data

from majorant.errors import InputError, Problem
from majorant_api.context import service
from majorant_api.refusal import Refusal

PIECE_BYTES = 2**20
ALWAYS_ADMITTED_BYTES = 2**16  # so that large uploads cannot crowd out reports from the site
FORM_PARTS = 16
ONE_LINE = Problem("format", "The body is one line. curl's -d drops a file's line breaks: use --data-binary.")


@contextmanager
def body(most: int, is_optional: bool = False) -> Iterator[bytes]:
    """It counts against the process's memory for uploads until the block ends."""
    if (request.content_length or 0) > most:
        raise _too_large(most)
    if request.headers.get("Content-Encoding", "identity").lower() != "identity":
        raise Refusal(400, "encoding", "A compressed body is not read. Send it without Content-Encoding.")
    with ExitStack() as held:
        received = BytesIO()
        while piece := _next_piece():
            if received.tell() + len(piece) > ALWAYS_ADMITTED_BYTES:
                held.enter_context(service().uploads.holding(len(piece)))
            if received.tell() + received.write(piece) > most:
                raise _too_large(most)
        # gunicorn ends a body quietly when its sender dies, and half a table would read as a smaller plan.
        if received.tell() < (request.content_length or 0):
            raise _cut_off()
        content = _file_in_form(received) if request.mimetype == "multipart/form-data" else received.getvalue()
        if not is_optional and (not content or content.isspace()):
            raise Refusal(400, "format", "The body is empty. With curl, send a file as --data-binary @FILE.")
        try:
            yield content
        except InputError as error:
            if _lost_its_line_breaks(content):
                raise InputError(*error.problems, ONE_LINE) from None
            raise


def _lost_its_line_breaks(content: bytes) -> bool:
    needs_none = content.removeprefix(BOM_UTF8).lstrip().startswith((b"{", b"[", b"<"))
    return request.mimetype == "application/x-www-form-urlencoded" and b"\n" not in content and not needs_none


def _next_piece() -> bytes:
    try:
        piece: bytes = request.environ["wsgi.input"].read(PIECE_BYTES)
    except Exception:  # a stall, a broken chunk or a bad trailer: gunicorn gives these no common class
        raise _cut_off() from None
    return piece


def _file_in_form(received: BytesIO) -> bytes:
    """As `curl -F` and an HTML form send one."""
    form = {"wsgi.input": BytesIO(received.getvalue()), "CONTENT_LENGTH": str(received.tell())}
    _, _, files = parse_form_data(request.environ | form, lambda *_, **__: BytesIO(), max_form_parts=FORM_PARTS)
    uploads = [upload for _, upload in files.items(multi=True)]
    if len(uploads) != 1:
        raise Refusal(400, "format", f"The form holds {len(uploads)} files. Send one, or the file itself as the body.")
    return uploads[0].stream.read()


def _too_large(most: int) -> Refusal:
    size = f"{most >> 20} MiB" if most >> 20 else f"{most >> 10} KiB"
    return Refusal(413, "limit", f"The body is larger than {size}, which is the limit here.")


def _cut_off() -> Refusal:
    return Refusal(400, "cut_off", "The body did not arrive whole, and nothing was changed. Send it again.")
