"""Text for a terminal: safe to print, and lined up."""

import re
import sys
from collections.abc import Collection, Iterable, Iterator, Sequence
from shutil import get_terminal_size
from unicodedata import combining, east_asian_width

import click
import msgspec

# Control codes, line breaks, the marks that reverse the direction of what follows, and lone surrogates.
UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
WIDEST_COLUMN = 60  # a longer cell is printed whole, and pushes only its own row out of line


def printable(text: str) -> str:
    """Users' text with anything that could drive a terminal written out as an escape, such as `\\x1b`."""
    return UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def counted(count: int, one: str, many: str | None = None) -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def table_lines(rows: Sequence[Sequence[str]], right_aligned: Collection[int] = ()) -> Iterator[str]:
    """The first row is the header. A column with nothing under its header is left out."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = {
        index: min(WIDEST_COLUMN, max(map(_width, column)))
        for index, column in enumerate(zip(*cells, strict=True))
        if any(column[1:])
    }
    for row in cells:
        yield "  ".join(_padded(row[index], width, index in right_aligned) for index, width in widths.items()).rstrip()


def cut_to_the_terminal(lines: Iterable[str]) -> Iterator[str]:
    """Wrapped rows would spoil a table. What goes to a file or a pipe stays whole."""
    room = get_terminal_size().columns if sys.stdout.isatty() else sys.maxsize
    return (line if len(line) <= room else line[: room - 1] + "…" for line in lines)


def echo_lines(lines: Iterable[str]) -> None:
    click.echo("\n".join(lines))


def echo_json(value: object) -> None:
    """One line of UTF-8. JSON itself escapes only some of what a terminal acts on."""
    text = msgspec.json.encode(value).decode()
    click.echo(UNPRINTABLE.sub(lambda match: f"\\u{ord(match[0]):04x}", text).encode())


def _padded(cell: str, width: int, to_the_right: bool) -> str:
    padding = " " * (width - _width(cell))
    return padding + cell if to_the_right else cell + padding


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if combining(letter) else 2 if east_asian_width(letter) in "WF" else 1 for letter in text)
