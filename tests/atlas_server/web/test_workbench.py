"""The user's own linkage: drawn, dragged, typed, judged and improved."""

import json
import math
import random

import pytest
from playwright.sync_api import expect

from tests.browsing import PATIENCE_MS, PHONE

A, B, C, D, P = (-30, -25), (-36, -11), (8, 14), (20, -25), (-20, 28)
"""A crank-rocker on the pivots A and D, with the coupler point P."""


def draw_four_bar(user):
    user.choose("New", "Linkage")
    user.use("Link", [A, B], [B, C], [C, D])
    user.use("Pivot", [A], [D])
    user.use("Point", [(-14, 1.5), P])
    user.use("Select")
    expect(user.fact("Input's range")).to_have_text("Turns fully")


@pytest.fixture
def drawn(user):
    draw_four_bar(user)
    return user


def saved(user):
    return json.loads(user.downloaded(user.button("Save").click))


def places(user):
    return {point["id"]: point["at"] for point in saved(user)["linkage"]["points"]}


def lengths(user):
    at = places(user)
    return {ends: math.dist(at[ends[0]], at[ends[1]]) for ends in ("AB", "BC", "CD", "AD", "BP", "CP")}


def test_while_a_linkage_is_drawn_the_page_says_what_is_free_or_locked(user):
    user.choose("New", "Linkage")
    user.use("Link", [A, B], [B, C])
    user.use("Pivot", [A])
    expect(user.fact("Freedoms")).to_have_text("2")
    expect(user.page.locator(".check-panel .notice")).to_contain_text("link2")
    user.use("Pivot", [C])
    expect(user.fact("Freedoms")).to_have_text("0")
    user.button("Undo").click()
    user.use("Link", [C, D])
    user.use("Pivot", [D])
    expect(user.fact("Freedoms")).to_have_text("1")

    user.use("Link", [B, P], [P, C])
    expect(user.field("Length B to E")).to_be_visible()
    expect(user.fact("Links")).to_have_text("4")
    user.button("In the atlas").click()
    expect(user.page.get_by_text("1110.101.11.0").first).to_be_visible()


def test_a_four_bar_is_drawn_dragged_and_improved(drawn, atlas):
    drawn.choose("Use as a task", "The path of P")
    expect(drawn.field("P x at position 1")).to_be_visible()
    task = drawn.task
    drawn.button("Linkage").click()
    expect(drawn.fact("Error")).to_have_text("exact")

    drawn.use("Select", [C, (14, 20)])
    expect(drawn.page.get_by_text("Misses the task")).to_be_visible()
    drawn.use("Select", [A])
    drawn.button("Lock").click()
    before = places(drawn)
    drawn.button("Improve").click()
    expect(drawn.page.get_by_text("Meets the task")).to_be_visible(timeout=PATIENCE_MS)
    after = places(drawn)
    assert after["A"] == before["A"]
    assert after["C"] != before["C"]
    assert atlas.verify(task, saved(drawn)["linkage"]).meets_task
    drawn.button("Undo").click()
    assert places(drawn) == before


def test_a_typed_length_leaves_the_others_and_an_impossible_one_is_refused(drawn):
    before = lengths(drawn)
    drawn.enter("Length B to C", 55)
    assert lengths(drawn) == pytest.approx({**before, "BC": 55})
    drawn.enter("Length C to D", 500)
    expect(drawn.page.get_by_text("cannot close")).to_be_visible()
    drawn.page.reload()
    assert lengths(drawn) == pytest.approx({**before, "BC": 55})


def test_a_slider_a_slot_a_cylinder_and_gears_each_give_one_freedom(user, atlas):
    def linkage():
        expect(user.fact("Input's range")).to_be_visible()
        return saved(user)["linkage"]

    def travel(one, joint, inputs):
        index = [each["id"] for each in one["joints"]].index(joint)
        return [frame.joint_values[index] for frame in atlas.simulate(one, inputs).frames]

    user.choose("New", "Linkage")
    user.use("Link", [(-30, 0), (-15, 0)], [(-15, 0), (30, 0)])
    user.use("Pivot", [(-30, 0)])
    user.use("Slider", [(30, 0), (45, 0.3)])
    assert travel(linkage(), "slider", [0, 180]) == pytest.approx([0, -30], abs=0.5)

    user.choose("New", "Linkage")
    user.use("Link", [(0, 0), (0, 12)], [(0, -30), (0, 35)])
    user.use("Pivot", [(0, -30)])
    user.use("Select", [(0, 0), (10, 12)])
    user.use("Pivot", [(10, 12)])
    user.use("Slot", [(0, 12), (0, 25)])
    assert [joint["type"] for joint in linkage()["joints"]].count("SLOT") == 1

    user.choose("New", "Linkage")
    user.use("Link", [(-30, 0), (30, 10)])
    user.use("Pivot", [(-30, 0)])
    user.use("Cylinder", [(-10, -25), (30, 10)])
    user.use("Select", [(-10, -25), (0, -30)])
    pushed = linkage()
    at = {point["id"]: complex(*point["at"]) for point in pushed["points"]}
    moved = {point.id: complex(*point.at) for point in atlas.simulate(pushed, [5]).frames[0].points}
    assert abs(moved["B"] - moved["C"]) == pytest.approx(abs(at["B"] - at["C"]) + 5)

    user.choose("New", "Linkage")
    user.use("Link", [(-20, 0), (-20, 15)], [(20, 0), (20, 15)])
    user.use("Pivot", [(-20, 0)], [(20, 0)])
    user.use("Gears", [(-20, 0), (20, 0)])
    user.enter("Ratio of jointA to jointC", -2)
    assert travel(linkage(), "jointC", [0, 30]) == pytest.approx([0, -60])


def test_a_spring_and_a_mass_give_the_effort_that_the_server_finds(drawn, atlas):
    drawn.use("Spring", [(35, 25), C])
    drawn.use("Mass", [(-16, 10)])
    drawn.tab("Loads")
    drawn.enter("Mass of link2 mass", 20)
    design = saved(drawn)
    peak = atlas.forces(design["linkage"], design["loading"], "mm").peak_effort
    expect(drawn.fact("Effort")).to_contain_text(f"{peak:.3f}"[:3])
    drawn.button("Analyse").click()
    drawn.tab("Forces")
    expect(drawn.page.get_by_role("img", name="Pin force")).to_be_visible()


def test_the_stack_turns_explodes_and_is_exported_at_the_sizes_asked_for(drawn):
    def picture():
        drawn.page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
        return canvas.evaluate("canvas => canvas.toDataURL()")

    drawn.button("Analyse").click()
    drawn.tab("Layers")
    expect(drawn.fact("Layers")).to_be_visible()
    canvas = drawn.field("The stack of plates")
    seen = {picture()}
    drawn.page.get_by_label("Explode").press("End")
    seen.add(picture())
    canvas.press("ArrowLeft")
    seen.add(picture())
    drawn.field("Position of the input").press("PageUp")
    assert len({*seen, picture()}) == 4

    drawn.page.get_by_role("dialog").get_by_role("button", name="Export").click()
    drawn.page.get_by_role("menuitem", name="Bill of materials").click()
    drawn.page.get_by_role("dialog").last.get_by_label("Plate thickness").fill("1.75")
    assert b"1.75" in drawn.downloaded(drawn.button("Save the file").click)


def test_a_result_is_edited_by_dragging_its_pivot_and_undo_brings_the_task_back(user, example):
    user.choose("Examples", example("timed-path")["name"])
    user.tab("Limits")
    user.enter("Most results", 1)
    user.synthesize()
    user.button("Edit").click()
    expect(user.page.locator(".check-panel")).to_contain_text("Meets the task")
    linkage = saved(user)["linkage"]
    given = {point["id"] for point in example("timed-path")["points"]}
    name = next(point for point in linkage["links"][1]["points"] if point not in given)
    x, y = places(user)[name]
    user.button("Undo").click()

    expect(user.button("Synthesize")).to_be_visible()
    user.button("Fit to view").click()
    user.drag(*user.pixels((x, y), (x + 0.05, y), (x + 0.2, y)))
    expect(user.page.locator(".check-panel")).to_contain_text("Misses the task")
    assert places(user)[name] == pytest.approx([x + 0.2, y], abs=0.03)


def test_a_linkage_is_drawn_by_keys_alone(user):
    user.choose("New", "Linkage")
    user.field("Task canvas").focus()
    up, right, down, left = (["Arrow" + way] * 8 for way in ("Up", "Right", "Down", "Left"))
    bars = ["l", "Enter", *up, "Enter", "Enter", *right, *right, "Enter", "Enter", *down, *left[:2], "Enter"]
    for key in [*bars, "g", "Enter", *left, *left[:6], "Enter", "]", "k"]:
        user.page.keyboard.press(key)
    expect(user.fact("Freedoms")).to_have_text("1")
    expect(user.button("Lock A")).to_have_attribute("aria-pressed", "true")


def test_a_linkage_is_drawn_by_taps_on_a_phone_and_travels_in_a_link(visit):
    user = visit(**PHONE)
    expect(user.field("Name")).not_to_have_value("")
    user.choose("New", "Linkage")
    a, b, c, d = ({"x": x, "y": y} for x, y in [(80, 260), (70, 200), (240, 120), (280, 260)])
    for tool, taps in [("Link", [a, b, b, c, c, d]), ("Pivot", [a, d])]:
        user.button(tool).tap()
        for tap in taps:
            user.field("Task canvas").tap(position=tap)
    expect(user.fact("Freedoms")).to_have_text("1")
    assert user.page.evaluate("document.documentElement.scrollWidth") == PHONE["viewport"]["width"]
    user.button("Copy link").tap()
    colleague = visit("#" + user.clipboard().partition("#")[2])
    expect(colleague.fact("Links")).to_have_text("4")


def test_a_linkage_from_a_file_is_edited(user, example_linkage):
    user.open_file("jansen.json", json.dumps(example_linkage("jansen")))
    user.page.get_by_role("dialog").get_by_role("button", name="Edit").click()
    expect(user.fact("Links")).to_have_text("8")
    expect(user.fact("Input's range")).to_have_text("Turns fully")


def test_any_run_of_edits_leaves_a_linkage_that_the_server_understands(drawn, atlas):
    chance, pins = random.Random(2), drawn.pixels(A, B, C, D, P, (0, -40), (40, 30))
    drawn.field("Task canvas").focus()
    for _ in range(16):
        drawn.page.keyboard.press(chance.choice("vllpgjtcerfm"))
        drawn.drag(*chance.sample(pins, 2))
        for key in chance.choices(["]", "[", "Delete", "k"], k=2):
            drawn.page.keyboard.press(key)
        own = drawn.page.evaluate("JSON.parse(localStorage['mechanism-atlas:1:work']).own")
        linkage = {name: value for name, value in own.items() if name not in ("loading", "locked")}
        assert atlas.mobility(linkage).message


def test_a_linkage_for_a_task_grows_from_the_parts_that_the_task_has(user):
    user.choose("New", "Function")
    user.choose("New", "Linkage for this task")
    user.use("Link", [(0, 0), (10, 20)], [(100, 0), (95, 35)], [(10, 20), (95, 35)])
    expect(user.page.locator(".check-panel")).to_contain_text("Four-bar")
    links = {link["id"]: link["points"] for link in saved(user)["linkage"]["links"]}
    assert links == {"ground": ["A", "B"], "crank": ["A", "C"], "rocker": ["B", "D"], "link1": ["C", "D"]}


def test_a_link_whose_points_lie_in_line_stays_straight_when_another_is_changed(user, example_linkage):
    user.choose("New", "Linkage")
    user.open_file("chebyshev.json", json.dumps(example_linkage("chebyshev")))
    user.enter("Length O to A", 5.5)
    at = places(user)
    assert [math.dist(at[a], at[b]) for a, b in ("OA", "AP", "BP", "AB", "QB")] == pytest.approx(
        [5.5, 1, 1, 2, 5]
    )
