"""What an import had to leave out or change, gathered into one warning of each kind."""

from majorant.errors import listed
from majorant.formats.source import Document, warning

# With one of these, the best schedule of what was read may be no schedule of what was meant.
MAY_BE_MISREAD = ("no_links", "no_resources")


class Notes:
    def __init__(self) -> None:
        self._names: dict[tuple[str, str], dict[str, bool]] = {}

    def add(self, code: str, message: str, name: str | None = None) -> None:
        """`{}` in the message stands for all the names given with it."""
        names = self._names.setdefault((code, message), {})
        if name is not None:
            names.setdefault(name, False)

    def about(self, activity: str, code: str, message: str) -> None:
        """As `add`, and the warning lists the activity."""
        self._names.setdefault((code, message), {})[activity] = True

    def warnings(self) -> list[Document]:
        return [
            warning(
                code,
                message.replace("{}", listed(list(names))) if names else message,
                (name for name, is_activity in names.items() if is_activity),
            )
            for (code, message), names in self._names.items()
        ]
