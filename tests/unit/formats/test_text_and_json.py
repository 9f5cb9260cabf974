import json
import subprocess
import sys

import pytest

from majorant import InputError
from majorant.formats import ReadOptions, read_json
from tests.unit.formats.files import codes, plan_in, refusal_of

PLAN = '{"activities": [{"id": "a", "name": "%s", "duration": 1}]}'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251"])
def test_russian_text_is_read_in_every_usual_encoding(encoding):
    plan = plan_in((PLAN % "Бурение забоя №2").encode(encoding))
    assert (plan.activities["a"].name, plan.warnings) == ("Бурение забоя №2", ())


def test_western_accents_are_not_taken_for_russian():
    assert plan_in((PLAN % "Café à Köln – 5 °C").encode("cp1252")).activities["a"].name == "Café à Köln – 5 °C"


def test_a_code_page_guessed_from_one_letter_is_mentioned():
    plan = plan_in((PLAN % "Б").encode("cp1251"))
    assert (plan.activities["a"].name, codes(plan)) == ("Б", ["encoding_guessed"])


def test_another_code_page_is_refused_until_it_is_named():
    data = (PLAN % "掘削する").encode("cp932")
    assert "--encoding" in refusal_of(data).message
    assert plan_in(data, encoding="cp932").activities["a"].name == "掘削する"


def test_damaged_utf8_is_not_read_as_a_code_page():
    assert refusal_of((PLAN % "Бурение забоя").encode().replace(b" \xd0", b" \xff")).code == "encoding"


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ('{\n "a": 1\n "b": 2}', "line 3, column 2", "expecting ','"),
        ('{"a": [1,\n', "line 2, column 1", "cut off"),
        ("{'a': 1}", "line 1, column 2", "double quotes"),
        ('{"a": 1,\n "b": {"a": 1}, "a": 2}', "line 2, column 17", '"a" is given twice'),
        ('{"NaN": NaN}', "line 1, column 9", "finite"),
        ("[-Infinity]", "line 1, column 2", "finite"),
        ("[1, 1e999]", "line 1, column 5", "too large"),
        ("[" + "9" * 5000 + "]", "line 1, column 2", "too large"),
        ('["ok", "\\ud83d"]', "line 1, column 8", "surrogate"),
        ("[" * 33 + "]" * 33, "line 1, column 33", "nested"),
        ("[" * 100_000, "line 1, column 33", "nested"),
    ],
    ids=range(11),
)
def test_a_fault_in_json_is_named_with_its_line_and_column(text, place, cause):
    with pytest.raises(InputError) as caught:
        read_json(text.encode())
    assert str(caught.value).startswith(place)
    assert cause in str(caught.value)


def test_json_at_the_limits_is_read():
    text = "[" * 32 + '"\\ud83d\\ude00 \\\\ud83d"' + "]" * 32
    assert read_json(text.encode()) == json.loads(text)


@pytest.mark.parametrize("option", [{"timezone": "../etc"}, {"encoding": "zlib"}, {"date_order": "ymd"}])
def test_a_wrong_option_is_refused(option):
    with pytest.raises(InputError) as caught:
        ReadOptions(**option)
    assert caught.value.problems[0].code == "option"


def test_json_and_text_are_read_without_the_libraries_of_other_formats():
    script = (
        "import sys; from majorant.formats import read; read(b'id,duration\\na,1'); "
        f"read({PLAN.encode()!r}); print(*sorted({{'lxml', 'python_calamine', 'xlsxwriter'}} & sys.modules.keys()))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout.strip() == b""
