"""Logs as one JSON object a line, on standard error."""

import json
import logging
import re
from datetime import UTC, datetime

BUILT_IN = {*vars(logging.makeLogRecord({})), "message", "asctime", "data"}
# Libraries quote URLs in their errors.
URL_SECRETS = re.compile(r"(?<=://)[^/\s\"]*@|(?<=password=)[^&\s\"\\]+")


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "pid": record.process,
            "event": record.getMessage(),
        }
        line |= {name: value for name, value in vars(record).items() if name not in BUILT_IN}
        if record.exc_info:
            line["traceback"] = self.formatException(record.exc_info)
        return URL_SECRETS.sub("", json.dumps(line, default=str, ensure_ascii=False))


def configure_logging(level: str = "info") -> None:
    """`level` is that of Majorant's own loggers. Libraries are heard from warnings up."""
    handler = logging.StreamHandler()
    handler.setFormatter(JsonFormatter())
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.captureWarnings(True)
    for package in ("majorant", "majorant_store", "majorant_api", "majorant_worker", "majorant_cli"):
        logging.getLogger(package).setLevel(level.upper())
