"""A cell that cannot be read."""

import re

from majorant.formats.tables.sheets import NO_VALUE

# A spreadsheet's errors, in each language's spelling.
ERROR = re.compile(r"#(?:[^\W\d][\w/ ]{1,12}[!?]|[¡¿][\w/]{2,12}[!?]|N/[AD]|Н/Д|NV|NO VALUE|#{2,})|Err:5\d\d")


class BadCell(Exception):
    """The message completes "<the cell's text> …"."""

    def __init__(self, message: str, code: str = "cell") -> None:
        super().__init__(message)
        self.code = code


def check_value(text: str) -> None:
    if ERROR.fullmatch(text):
        if text == NO_VALUE:
            raise BadCell("is a formula with no stored result. Open the workbook in a spreadsheet, and save it again.")
        raise BadCell("is a spreadsheet's error. Mend the formula, or type the value.")
