"""The dashboard in one browser tab, in a user's words."""

from urllib.parse import parse_qsl, urlsplit

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

PHONE = {"viewport": {"width": 375, "height": 740}, "is_mobile": True, "has_touch": True}
LAPTOP = {"viewport": {"width": 1366, "height": 657}}
AXIS_HEIGHT, LINE_HEIGHT = 44, 30

COUNT_PIXELS = """(canvas, token) => {
    const wanted = getComputedStyle(canvas).getPropertyValue(token).match(/\\w\\w/g).map((hex) => parseInt(hex, 16));
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    let count = 0;
    for (let i = 0; i < data.length; i += 4) count += wanted.every((value, channel) => data[i + channel] === value);
    return count;
}"""


class Tab:
    def __init__(self, page, url):
        self.page = page
        self.errors = []
        self.expected_errors = []
        page.on("pageerror", lambda error: self.errors.append(error.stack))
        page.on("console", self._hear)
        # Anything fetched from another host is a console error too: the content security policy refuses it.
        self.response = page.goto(url)
        self.finish = page.locator(".figure.finish .value")
        self.changes = page.locator(".changes")
        self.panel = page.get_by_role("complementary")
        self.chart = page.get_by_role("application")
        self.what_if = page.get_by_role("group", name="What-if")
        self.view = page.locator(".view")
        self.canvas = page.locator("canvas")

    def _hear(self, message):
        if message.type == "error" and not any(text in message.text for text in self.expected_errors):
            self.errors.append(f"{message.text} ({message.location['url']})")

    def expect_failed_requests(self, sign="Failed to load resource"):
        """The browser itself logs each refused or broken request as an error."""
        self.expected_errors.append(sign)

    def lose_signal(self, pattern="**/v1/**"):
        self.expect_failed_requests()
        self.page.route(pattern, lambda route: route.abort("internetdisconnected"))

    def regain_signal(self):
        self.page.unroute_all()
        self.page.evaluate("dispatchEvent(new Event('online'))")

    @property
    def choices(self):
        return dict(parse_qsl(urlsplit(self.page.evaluate("location.hash")[1:]).query))

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).first.click()

    def switch_to(self, name):
        self.page.get_by_role("radio", name=name, exact=True).check()

    def go_to(self, view):
        link = self.page.get_by_role("navigation").get_by_role("link", name=view)
        link.click()
        expect(link).to_have_attribute("aria-current", "page")

    def pick(self, activity):
        self.press("Report")
        self.panel.get_by_role("button", name=activity, exact=True).click()

    def type(self, label, text):
        self.page.get_by_label(label).fill(text)

    def select(self, label, option):
        self.page.get_by_role("combobox", name=label, exact=True).last.select_option(label=option)

    def change(self, kind):
        self.press("Change the plan")
        self.switch_to(kind)

    def edit_plan(self, task):
        self.page.get_by_text("Edit plan").click()
        self.press(task)

    def apply(self):
        """Sends the panel's form, and waits until the page shows the revision that it made."""
        revision = self.page.locator(".figure.now dd").last
        before = revision.text_content()
        self.panel.get_by_role("button", name="Apply").click()
        expect(revision).not_to_have_text(before)

    def drag_chart(self, start, end):
        """Each is a line, and a share of the canvas's width."""
        width = self.canvas.bounding_box()["width"]
        source, target = ({"x": x * width, "y": AXIS_HEIGHT + (line + 0.5) * LINE_HEIGHT} for line, x in (start, end))
        self.canvas.drag_to(self.canvas, source_position=source, target_position=target)

    def choose_file(self, name, content):
        self.page.get_by_label("Choose a file").set_input_files({"name": name, "mimeType": "", "buffer": content})

    def click_chart(self, line, across):
        """`across` is a share of the canvas's width."""
        x = across * self.canvas.bounding_box()["width"]
        self.canvas.click(position={"x": x, "y": AXIS_HEIGHT + (line + 0.5) * LINE_HEIGHT})

    def pixels(self, token):
        """How much of the chart is painted in one of the style sheet's colours."""
        return self.canvas.evaluate(COUNT_PIXELS, token)

    def serious_findings(self):
        violations = Axe().run(self.page).response["violations"]
        serious = (each for each in violations if each["impact"] in ("serious", "critical"))
        return [(each["id"], [node["html"] for node in each["nodes"]]) for each in serious]

    def scrolls_sideways(self):
        return self.page.evaluate("document.documentElement.scrollWidth") > self.page.viewport_size["width"]
