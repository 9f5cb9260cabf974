"""Logs on standard error: short lines for a person on a terminal, and elsewhere one JSON object a line."""

import json
import logging
import re
from datetime import UTC, datetime

from majorant_store.settings import Settings

BUILT_IN = {*vars(logging.makeLogRecord({})), "message", "asctime", "data"}
FOR_TRACING = (
    "job",
    "request_id",
    "request_ids",
    "worker",
    "peer",
)  # a person needs these only when something is wrong
# Libraries quote URLs in their errors.
URL_SECRETS = re.compile(r"(?<=://)[^/\s\"]*@|(?<=password=)[^&\s\"\\]+")


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line: dict[str, object] = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "pid": record.process,
            "event": record.getMessage(),
        }
        line |= _context_of(record)
        if record.exc_info:
            line["traceback"] = self.formatException(record.exc_info)
        return URL_SECRETS.sub("", json.dumps(line, default=str, ensure_ascii=False))


class TextFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        is_trouble = record.levelno >= logging.WARNING
        details = ", ".join(
            f"{name} {' '.join(map(str, value)) if isinstance(value, list | tuple) else value}"
            for name, value in _context_of(record).items()
            if value is not None and (is_trouble or name not in FOR_TRACING)
        )
        level = f"{record.levelname.capitalize()}: " if is_trouble else ""
        line = f"{datetime.fromtimestamp(record.created):%H:%M:%S}  {level}{record.getMessage()}"
        lines = [f"{line} ({details})" if details else line]
        lines += self.formatException(record.exc_info).splitlines() if record.exc_info else []
        return URL_SECRETS.sub("", "\n".join(map(_printable, lines)))


def configure_logging(settings: Settings) -> None:
    """The level is that of Majorant's own loggers. Libraries are heard from warnings up."""
    handler = logging.StreamHandler()
    is_for_a_person = settings.log_format == "text" or (settings.log_format == "auto" and handler.stream.isatty())
    handler.setFormatter(TextFormatter() if is_for_a_person else JsonFormatter())
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.captureWarnings(True)
    for package in ("majorant", "majorant_store", "majorant_api", "majorant_worker", "majorant_cli"):
        logging.getLogger(package).setLevel(settings.log_level.upper())


def _context_of(record: logging.LogRecord) -> dict[str, object]:
    return {name: value for name, value in vars(record).items() if name not in BUILT_IN}


def _printable(text: str) -> str:
    """Users' text must not drive the terminal, or pass for a line of its own."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)
