"""The textbook's forms, and linkages that come without a task."""

import pytest
from playwright.sync_api import expect

from tests.serving import ROOT


def scrub(user, key):
    """The picture of the linkage, once a key has moved the scrubber."""
    canvas = user.field("The moving linkage").last
    user.field("Position of the input").last.press(key)
    return canvas.evaluate("c => new Promise(done => requestAnimationFrame(() => done(c.toDataURL())))")


def test_every_form_opens_on_a_design_that_moves(visit):
    user = visit("#/textbook")
    links = user.field("Methods").get_by_role("link")
    expect(links).to_have_count(8)
    for link in links.all():
        link.click()
        expect(link).to_have_attribute("aria-current", "page")
        expect(user.page.locator(".showcase")).not_to_have_attribute("aria-busy", "true", timeout=120_000)
        expect(user.button("Export")).to_be_visible()
        expect(user.page.get_by_role("img", name="Transmission angle")).to_be_visible()
        assert scrub(user, "Home") != scrub(user, "PageUp")


def test_the_function_generator_gives_the_published_four_bar_and_can_become_a_task(visit):
    user = visit("#/textbook/function")
    lengths = [
        abs(float(user.fact(link).inner_text().replace("\u2212", "-")))
        for link in ("Crank", "Coupler", "Rocker")
    ]
    assert lengths == pytest.approx([3.4329, 0.81526, 3.5593], rel=1e-3)
    expect(user.page.get_by_role("img", name="Structural error")).to_be_visible()
    user.button("Let six-bars compete").click()
    expect(user.button("Synthesize")).to_be_visible()
    assert [len(motion["values"]) for motion in user.task["motions"]] == [5, 5]


def test_answers_are_kept_in_the_address_and_an_impossible_one_is_explained(visit):
    user = visit("#/textbook/quick-return")
    user.field("Linkage").select_option("Offset slider-crank")
    user.enter("Time ratio", 1.25)
    expect(user.fact("Imbalance angle").last).to_have_text("20°")
    colleague = visit("#" + user.page.url.partition("#")[2])
    expect(colleague.fact("Time ratio").last).to_have_text("1.25")
    user.enter("Time ratio", 40)
    expect(user.page.get_by_role("alert")).to_contain_text("ratio")
    expect(user.field("Time ratio")).to_have_value("40")


def test_a_linkage_file_is_analysed_with_its_cognates(user):
    user.open_file("mine.json", (ROOT / "examples/linkages/hoecken.json").read_bytes())
    expect(user.fact("Class").last).to_have_text("Crank rocker")
    user.button("Cognate 1").click()
    expect(user.page.get_by_role("dialog", name="Cognate 1 of")).to_be_visible()


def test_a_compliant_design_bends_its_beams_and_reports_its_strength(user):
    with user.page.expect_response(lambda answer: "beamShapes" in (answer.request.post_data or "")) as shapes:
        user.open_file("switch.json", (ROOT / "examples/compliant/bistable-switch.json").read_bytes())
    assert shapes.value.json()["data"]["beamShapes"]
    assert scrub(user, "Home") != scrub(user, "End")
    user.tab("Strength")
    expect(user.fact("Bistable").last).to_have_text("Yes")
    stress = user.fact("Peak stress").inner_text()
    user.field("Material").select_option(index=1)
    expect(user.fact("Peak stress").last).not_to_have_text(stress)
