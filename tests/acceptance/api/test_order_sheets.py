"""A workbook of templates and orders, and further orders as a CSV, through the API."""

from tests.http_calls import WAIT
from tests.unit.formats.files import workbook

STEPS = [["Template", "Step", "Duration", "Machine"], ["round", "drill", 3, "jumbo"], [None, "muck", 2, "loader"]]


def test_a_csv_of_orders_is_sent_to_a_running_plan(api, path):
    book = workbook(Templates=STEPS, Orders=[["Order", "Template"], ["north", "round"]])
    assert api.put(path + WAIT, book).json["finish"] == 5
    schedule = api.post(f"{path}/updates{WAIT}", b"Order,Template,Due\nsouth,round,5\n").json
    assert {order["id"]: order["finish"] for order in schedule["orders"]} == {"north": 8, "south": 5}
