"""How soon the page is usable, how smoothly it moves, and how soon it answers a drag.

    python -m benchmarks.page [--large]

It drives headless Chromium, which paints without a graphics card. `--large` scrolls through
CompliantOneDofRP, which it has to ingest first, in place of RigidOneDofRP.
"""

import statistics
import sys
import tempfile

from atlas_server import Atlas
from tests.browsing import DESKTOP, PATIENCE_MS, Visitor, chromium
from tests.serving import Server, example

LOADS = 5
SECONDS = 4
SETTLING_MS = 2000
"""Chromium works on a new window for a while, and a finished synthesis leaves simulations to fetch."""
WINDOW = {"width": 1920, "height": 1400}
"""One in which all ten results are in view, since the page draws only what is."""

WHEN_USABLE = """new MutationObserver((_, observer) => {
  if (!document.querySelector(".commands h2")?.textContent) return;
  observer.disconnect();
  requestAnimationFrame(() => setTimeout(() => { window.usableAt = performance.now() / 1000; }));
}).observe(document, { childList: true, subtree: true });"""

FRAME_RATE = """([seconds, scroll]) => new Promise((done) => {
  const begun = performance.now();
  let frames = 0;
  const step = () => {
    const spent = (performance.now() - begun) / 1000;
    if (spent > seconds) return done(frames / spent);
    frames++;
    if (scroll) document.querySelector(".scroller").scrollBy(0, scroll);
    requestAnimationFrame(step);
  };
  requestAnimationFrame(step);
})"""

DRAG_MOVES = 30
TIME_TO_CHECK = """() => {
  window.delays = [];
  let moved;
  addEventListener("pointermove", (event) => { moved = event.buttons && event.timeStamp; }, true);
  new MutationObserver(() => {
    const since = moved;
    moved = 0;
    if (since) requestAnimationFrame(() => delays.push(performance.now() - since));
  }).observe(document.querySelector(".check-panel"), { childList: true, subtree: true });
}"""


def seconds_to_usable(browser, server):
    """From the request for the page, with nothing cached, to the first example painted on the canvas."""
    page = browser.new_page(**DESKTOP)
    page.add_init_script(WHEN_USABLE)
    page.wait_for_timeout(SETTLING_MS)
    page.goto(server.url)
    while not (seconds := page.evaluate("window.usableAt")):
        page.wait_for_timeout(100)
    page.close()
    return seconds


def six_bars(browser, server):
    visitor = Visitor(browser, server.url, viewport=WINDOW)
    visitor.choose("Examples", example("walking-foot")["name"])
    visitor.tab("Limits")
    visitor.enter("Fewest links", 6)
    visitor.enter("Most links", 6)
    visitor.synthesize()
    visitor.page.wait_for_timeout(SETTLING_MS)
    return visitor


def gallery_rates(visitor):
    """Frames a second with ten six-bars in view and one of them on the canvas, and then with them paused."""
    boxes = [canvas.bounding_box() for canvas in visitor.results.locator("canvas").all()]
    assert sum(box["y"] < WINDOW["height"] for box in boxes) == 10
    moving = visitor.page.evaluate(FRAME_RATE, [SECONDS, 0])
    visitor.button("Pause").click()
    paused = visitor.page.evaluate(FRAME_RATE, [1, 0])
    return moving, paused


def drag_delays(visitor):
    """Milliseconds from each move of a six-bar's pin to the frame that has its new path and figures."""
    visitor.button("Edit").first.click()
    visitor.page.locator(".check-panel .plot").first.wait_for()
    visitor.button("Play").click()
    visitor.page.wait_for_timeout(SETTLING_MS)
    pin = visitor.page.locator(".table:visible tr:has([aria-label^=Lock])").last.locator(".number").all()
    ((x, y),) = visitor.pixels([float(number.input_value()) for number in pin])
    visitor.page.evaluate(TIME_TO_CHECK)
    visitor.page.mouse.move(x, y)
    visitor.page.mouse.down()
    for move in range(DRAG_MOVES):
        visitor.page.mouse.move(x + 4 + move % 2 * 2, y + move % 5)
        while visitor.page.evaluate("delays.length") <= move:
            visitor.page.wait_for_timeout(20)
    visitor.page.mouse.up()
    return sorted(visitor.page.evaluate("delays"))


def stack_rate(visitor):
    visitor.button("Undo").click()
    visitor.button("Task").click()
    visitor.results.first.get_by_role("button", name="Open").click()
    visitor.tab("Layers")
    visitor.page.get_by_role("columnheader", name="Plates").wait_for()
    return visitor.page.evaluate(FRAME_RATE, [SECONDS, 0])


def scrolling_rate(browser, server, atlas):
    visitor = Visitor(browser, f"{server.url}/#/atlas?atlas={atlas.name}")
    visitor.page.get_by_text(f"{atlas.size:,} mechanisms").wait_for(timeout=PATIENCE_MS)
    visitor.enter("Go to entry", atlas.size // 2)
    visitor.page.locator(".entry").first.wait_for()
    return visitor.page.evaluate(FRAME_RATE, [SECONDS, 20])


def main():
    with tempfile.TemporaryDirectory() as store:
        with Atlas(store) as opened:
            atlas = opened.ingest("CompliantOneDofRP" if "--large" in sys.argv else "RigidOneDofRP")
        with Server("--store", store) as server, chromium() as browser:
            visitor = six_bars(browser, server)
            moving, paused = gallery_rates(visitor)
            delays, stacked = drag_delays(visitor), stack_rate(visitor)
            visitor.context.close()
            usable = statistics.median(seconds_to_usable(browser, server) for _ in range(LOADS))
            scrolling = scrolling_rate(browser, server, atlas)
    print("| the page | measured | target |\n|---|---|---|")
    print(f"| usable after a load with an empty cache | {usable:.2f} s | 1 s |")
    print(f"| ten six-bars and the canvas moving | {moving:.0f} frames a second | 50 |")
    print(f"| the same page paused: the browser's own rate | {paused:.0f} frames a second | |")
    print(f"| a dragged pin's new path and figures, median | {statistics.median(delays):.0f} ms | 100 ms |")
    print(f"| the same, nine in ten | {delays[len(delays) * 9 // 10]:.0f} ms | |")
    print(f"| a six-bar's stack moving in 3D | {stacked:.0f} frames a second | 50 |")
    print(f"| scrolling through {atlas.size:,} mechanisms | {scrolling:.0f} frames a second | |")


if __name__ == "__main__":
    main()
