"""Drives the page in the system's Chromium as a user would. Tests and benchmarks share it."""

import contextlib
import json
import math
import os
import re
import shutil

from playwright.sync_api import sync_playwright

DESKTOP = {"viewport": {"width": 1440, "height": 900}}
PHONE = {"viewport": {"width": 375, "height": 720}, "is_mobile": True, "has_touch": True}
PROGRAMS = ("chromium-headless-shell", "chromium", "chromium-browser")
"""The shell is the same engine, and opens a window sooner."""
PATIENCE_MS = 180_000
"""The first synthesis may have to compile its kernels."""
WHEEL_PER_E_FOLD = 600
PIXELS_PER_STEP = 6


class NoChromium(Exception):
    pass


@contextlib.contextmanager
def chromium():
    found = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, PROGRAMS)), None)
    if not found:
        raise NoChromium("Install Chromium, or name its program in CHROMIUM.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found)


class Visitor:
    """One browser window with its own storage. It notes every console error and every request."""

    def __init__(self, browser, url, **options):
        self.context = browser.new_context(**{**DESKTOP, **options})
        self.context.grant_permissions(["clipboard-read", "clipboard-write"])
        self.page = self.context.new_page()
        self.errors, self.requests = [], []
        self.page.on("console", lambda said: said.type == "error" and self.errors.append(said.text))
        self.page.on("pageerror", lambda error: self.errors.append(error.stack))
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.goto(url)

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def tab(self, name):
        self.page.get_by_role("tab", name=name, exact=True).click()

    def field(self, name):
        return self.page.locator(f"[aria-label={json.dumps(name, ensure_ascii=False)}]:visible")

    def enter(self, name, value):
        self.field(name).fill(str(value))
        self.field(name).press("Enter")

    def choose(self, menu, item):
        self.button(menu).click()
        self.page.get_by_role("menuitem", name=item).first.click()

    def drag(self, *pixels):
        self.page.mouse.move(*pixels[0])
        self.page.mouse.down()
        for pixel in pixels[1:]:
            self.page.mouse.move(*pixel)
        self.page.mouse.up()

    def place_under(self, pixel):
        """The place on the paper that the status bar reads out for a pixel of the window."""
        self.page.mouse.move(*pixel)
        words = self.page.locator(".status .readout").inner_text().replace("\u2212", "-").replace(",", "")
        return [float(word) for word in words.split()[:2]]

    def pixels(self, *places):
        """Where places on the paper are in the window."""
        box = self.field("Task canvas").bounding_box()
        left, top, span = round(box["x"]) + 20, round(box["y"]) + 100, round(box["width"]) - 40
        (x0, y0), (x1, _) = self.place_under((left, top)), self.place_under((left + span, top))
        scale = span / (x1 - x0)
        return [(left + (x - x0) * scale, top - (y - y0) * scale) for x, y in places]

    def use(self, tool, *strokes):
        """Take a tool, and drag it through each list of places. A list of one place is a click."""
        if self.page.locator(".tools:visible").get_by_role("button", name=tool, exact=True).count():
            self.page.locator(".tools:visible").get_by_role("button", name=tool, exact=True).click()
        else:
            self.choose("More", tool)
        for places in strokes:
            self.drag(*self.pixels(*places))

    def look_at(self, low, high):
        """Pan and zoom by mouse until a box of the paper fills most of the canvas."""
        box = self.field("Task canvas").bounding_box()
        middle = (round(box["x"] + box["width"] / 2), round(box["y"] + box["height"] / 2))
        (x0, y0), (x1, y1) = self.pixels(low, high)
        excess = max((x1 - x0) / (box["width"] - 120), (y0 - y1) / (box["height"] - 240))
        self.page.mouse.move(*middle)
        self.page.mouse.wheel(0, WHEEL_PER_E_FOLD * math.log(excess))
        self.page.evaluate("new Promise(requestAnimationFrame)")
        (x0, y0), (x1, y1) = self.pixels(low, high)
        self.page.mouse.move(*middle)
        self.page.mouse.down(button="middle")
        self.page.mouse.move(2 * middle[0] - (x0 + x1) / 2, 2 * middle[1] - (y0 + y1) / 2)
        self.page.mouse.up(button="middle")

    def scrub(self, name, steps):
        """Drag a number sideways by some steps of its second digit."""
        self.field(name).scroll_into_view_if_needed()
        box = self.field(name).bounding_box()
        x, y = round(box["x"] + box["width"] / 2), round(box["y"] + box["height"] / 2)
        self.drag((x, y), (x + 7, y), (x + steps * PIXELS_PER_STEP, y))

    def fact(self, name):
        """The figure that is listed under a name."""
        label = self.page.locator("dt", has_text=re.compile(f"^{re.escape(name)}$"))
        return self.page.locator(".facts > div:visible").filter(has=label).locator("dd")

    def open_file(self, name, content):
        data = content if isinstance(content, bytes) else content.encode()
        self.page.set_input_files("[type=file]", {"name": name, "mimeType": "text/plain", "buffer": data})

    def open_task(self, task):
        self.open_file("task.json", json.dumps(task))
        self.page.get_by_text("Opened task.json").wait_for()
        self.button("Dismiss").click()

    def downloaded(self, action):
        with self.page.expect_download() as download:
            action()
        return download.value.path().read_bytes()

    def clipboard(self):
        self.page.get_by_text("copied.").wait_for()
        return self.page.evaluate("navigator.clipboard.readText()")

    @property
    def task(self):
        """The task as the Code tab shows it."""
        self.tab("Code")
        task = json.loads(self.field("Task JSON").input_value())
        self.tab("Task")
        return task

    @property
    def results(self):
        return self.page.locator(".result")

    def synthesize(self):
        self.button("Synthesize").click()
        self.await_results()

    def await_results(self):
        self.button("Stop").wait_for(state="hidden", timeout=PATIENCE_MS)
