"""The one place where bytes become text."""

import codecs
import re
from typing import NamedTuple

from majorant.formats.options import flag, is_encoding
from majorant.formats.source import Document, refusal, shortened, warning

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# P6 writes marks of UTF-8 into the notes of a file in any code page, and may mix code pages in one file.
XER = b"ERMHDR"
SAMPLE_BYTES = 4096
WORDS_SAMPLED = 5_000
DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.:-]{1,40})""")
CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")
HIGH_BYTES = re.compile(rb"[\x80-\xff]{1,40}")
RUSSIAN_WORD = re.compile("[А-ЯЁІЇЄ]*[а-яёіїє]*")
WESTERN_LETTERS = frozenset("àáâãäåæçèéêëíîïñòóôõöøùúûüßœšž")
SHARED_SIGNS = "\xa0–—‘’“”„«»°±·•…§©®™µ€£¥¢²³¼½¾×ºª№\xad"


class Text(NamedTuple):
    content: str
    warnings: tuple[Document, ...] = ()


def decode(data: bytes, encoding: str | None = None) -> Text:
    """By its mark, else `encoding`, else as UTF-16 or UTF-8 if it is that, else by a declared or likely code page."""
    marked = next((name for mark, name in MARKS if data.startswith(mark)), None)
    if known := marked or encoding or _unmarked_utf16(data):
        return Text(_tidied(_strictly(data, known)))
    _refuse_binary(data[:SAMPLE_BYTES].decode("latin-1"))
    data = data.replace(codecs.BOM_UTF8, b"") if data.startswith(XER) else data
    try:
        return Text(_tidied(data.decode()))
    except UnicodeDecodeError as error:
        if _is_mostly_utf8(data, error.start):
            return Text(data.decode(errors="replace") if data.startswith(XER) else _strictly(data, "utf-8"))
    if (declared := DECLARED.match(data)) and is_encoding(name := declared[1].decode()) and "utf" not in name.lower():
        return Text(_tidied(_strictly(data, name)))
    return _by_code_page(data)


def position(text: str, offset: int) -> str:
    line = text.count("\n", 0, offset) + 1
    column = offset - text.rfind("\n", 0, offset)
    return f"line {line}, column {column}"


def _tidied(text: str) -> str:
    """Without marks, the end-of-file character of DOS, or the line ends of classic Mac OS."""
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    _refuse_binary(text[:SAMPLE_BYTES])
    return text if "\n" in text else text.replace("\r", "\n")


def _refuse_binary(sample: str) -> None:
    if len(CONTROL.findall(sample.rstrip("\x00"))) * 50 > len(sample):
        raise refusal("This is a binary file, not a plan. Majorant reads JSON, CSV, XLSX, P6 XER and MS Project XML.")


def _strictly(data: bytes, encoding: str) -> str:
    try:
        text = data.decode(encoding)
        text.encode()  # UTF-7 can spell half of a surrogate pair
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise refusal(
            f"line {line}: the text is not valid {encoding}. The file is cut off or damaged, or in another encoding: "
            f"save it again as UTF-8, or name its encoding with {flag('encoding', 'NAME')}.",
            "encoding",
        ) from None
    return text


def _unmarked_utf16(data: bytes) -> str | None:
    sample = data[:SAMPLE_BYTES]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) * 12 > len(sample) and min(even, odd) * 10 < max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_mostly_utf8(data: bytes, fault: int) -> bool:
    """A code page's text is almost never valid UTF-8, so several good characters mean a damaged UTF-8 file."""
    text = data[: fault + 2**20].decode(errors="replace")
    bad = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - bad > 2 * bad


def _by_code_page(data: bytes) -> Text:
    """Russian words are runs of high bytes, while western accents stand among plain letters."""
    russian = western = foreign = 0
    example = b""
    for _, run in zip(range(WORDS_SAMPLED), HIGH_BYTES.finditer(data), strict=False):
        as_russian = run[0].decode("cp1251", "replace").strip(SHARED_SIGNS)
        as_western = run[0].decode("cp1252", "replace").strip(SHARED_SIGNS)
        if not as_russian or not as_western:
            continue
        example = example or run[0]
        in_a_word = data[run.start() - 1 : run.start()].isalpha() or data[run.end() : run.end() + 1].isalpha()
        if in_a_word and len(as_western) <= 2 and WESTERN_LETTERS.issuperset(as_western.lower()):
            western += 1
        elif len(as_russian) > 1 and all(map(RUSSIAN_WORD.fullmatch, re.split(f"[{SHARED_SIGNS}]", as_russian))):
            russian += 1
        elif len(as_russian) > 1 or in_a_word:
            foreign += 1
    is_russian = russian > western or (
        not western and not foreign and example[:1] not in (b"", b"\xe0", b"\xd8", b"\xe9")
    )
    is_russian = is_russian or (not example and b"\xb9" in data)  # №
    encoding = "windows-1251" if is_russian else "windows-1252"
    if foreign > max(russian, western) and not data.startswith(XER):
        raise refusal(
            "The text is in neither UTF-8, UTF-16, Windows-1251 nor Windows-1252. "
            f"Save it as UTF-8, or name its encoding with {flag('encoding', 'NAME')}.",
            "encoding",
        )
    content = _tidied(data.decode(encoding, "replace"))
    if not example or max(russian, western) > 4 * (min(russian, western) + foreign):
        return Text(content)
    doubt = (
        f'The file names no encoding and was read as {encoding}, which gives "'
        f'{shortened(example.decode(encoding, "replace"))}". If names look wrong, use {flag("encoding", "NAME")}.'
    )
    return Text(content, (warning("encoding_guessed", doubt),))
