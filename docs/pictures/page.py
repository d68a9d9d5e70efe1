"""Screenshots of the web page in Chromium. One visit makes them all, so that each task is sized once."""

import functools
from collections.abc import Callable
from typing import Any

from atlas_server import Atlas

SETTLING_MS = 1500
"""Time for the camera to come to rest, and for the plots to arrive."""


def _shot(visitor: Any) -> bytes:
    visitor.page.mouse.move(0, 0)
    visitor.page.wait_for_timeout(SETTLING_MS)
    return bytes(visitor.page.screenshot())


def _walking_foot(visitor: Any, title: str) -> dict[str, bytes]:
    visitor.choose("Examples", title)
    visitor.synthesize()
    shots = {"page.png": _shot(visitor)}
    visitor.results.first.get_by_role("button", name="Open").click()
    visitor.tab("Layers")
    visitor.fact("Layers").last.wait_for()
    visitor.page.get_by_label("Explode").fill("0.6")
    shots["page-layers.png"] = _shot(visitor)
    visitor.button("Close").click()
    visitor.button("Edit").first.click()
    visitor.page.locator(".check-panel .plot").first.wait_for()
    visitor.page.locator(".table [aria-label^=Lock]").last.click()
    visitor.field("Name").scroll_into_view_if_needed()
    return {**shots, "page-linkage.png": _shot(visitor)}


def _lift_top(visitor: Any, title: str) -> dict[str, bytes]:
    visitor.choose("Examples", title)
    shots = {"page-job.png": _shot(visitor)}
    visitor.synthesize()
    visitor.results.first.get_by_role("button", name="Open").click()
    visitor.field("Position of the input").fill("0.6")
    return {**shots, "page-viewer.png": _shot(visitor)}


def _pattern(visitor: Any) -> bytes:
    """Two links with three joints each, joined to each other."""
    pad = visitor.field("Pattern")
    pad.wait_for()
    box = pad.bounding_box()
    middle, *ends = [
        (box["x"] + x * box["width"], box["y"] + y * box["height"])
        for x, y in [(0.4, 0.5), (0.15, 0.2), (0.15, 0.8), (0.65, 0.5), (0.88, 0.2), (0.88, 0.8)]
    ]
    visitor.page.mouse.click(*middle)
    for start, end in zip([middle] * 3 + [ends[2]] * 2, ends, strict=True):
        visitor.drag(start, end)
    visitor.page.locator(".entry").first.wait_for()
    return _shot(visitor)


@functools.cache
def _screenshots() -> dict[str, bytes]:
    from tests.browsing import PATIENCE_MS, Visitor, chromium
    from tests.serving import Server, example

    with Server() as server, chromium() as browser:
        visitor = Visitor(browser, server.url, reduced_motion="reduce")
        visitor.page.set_default_timeout(PATIENCE_MS)
        shots = _lift_top(visitor, example("lift-top")["name"])
        visitor.button("Close").click()
        shots |= _walking_foot(visitor, example("walking-foot")["name"])
        browsing = Visitor(browser, f"{server.url}/#/atlas?atlas=RigidOneDofR", color_scheme="dark")
        return {**shots, "page-atlas.png": _pattern(browsing)}


def _maker(name: str) -> Callable[[Atlas], bytes]:
    return lambda _: _screenshots()[name]


PICTURES = {
    name: _maker(name)
    for name in (f"page{part}.png" for part in ("", "-job", "-viewer", "-layers", "-linkage", "-atlas"))
}
