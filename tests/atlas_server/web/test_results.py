"""From the Synthesize button to an exported file."""

import json

import pytest
from playwright.sync_api import expect

from tests.browsing import PATIENCE_MS
from tests.serving import wait_for


@pytest.fixture
def solved(user, example):
    user.choose("Examples", example("timed-path")["name"])
    user.tab("Limits")
    user.enter("Most results", 4)
    user.synthesize()
    expect(user.results).to_have_count(4)
    return user


def column(user, name):
    cells = user.results.locator(f"div:has(> dt > :text-is('{name}')) dd").all_inner_texts()
    return [float(cell.split()[0]) for cell in cells]


def picture(canvas):
    return canvas.evaluate("canvas => canvas.toDataURL()")


def test_a_newcomer_presses_one_button_and_sees_a_linkage_move(visit):
    user = visit(reduced_motion="no-preference")
    expect(user.field("Name")).not_to_have_value("")
    user.button("Synthesize").click()
    expect(user.results.get_by_text("Meets the task").first).to_be_visible(timeout=PATIENCE_MS)
    canvas, seen = user.results.first.locator("canvas"), set()
    for _ in range(200):
        seen.add(picture(canvas))
        if len(seen) > 3:
            break
        user.page.wait_for_timeout(100)
    assert len(seen) > 3


def test_the_gallery_shows_what_the_request_on_the_code_tab_returns(solved, server):
    solved.tab("Code")
    solved.button("Copy the request").click()
    request = json.loads(solved.clipboard())
    candidates = server.ask(request["query"], **request["variables"])["synthesize"]["candidates"]
    names = [f"{rank}. {one['alternative']['name']}".lower() for rank, one in enumerate(candidates, 1)]
    assert [text.lower() for text in solved.results.locator("h4").all_inner_texts()] == names
    assert column(solved, "Size") == pytest.approx([one["size"] for one in candidates], rel=0.01)

    sizes, angles = column(solved, "Size"), column(solved, "Transmission")
    solved.field("Sort").select_option("By size")
    assert column(solved, "Size") == sorted(sizes)
    solved.field("Sort").select_option("By transmission")
    assert column(solved, "Transmission") == sorted(angles, reverse=True)
    solved.page.reload()
    expect(solved.results).to_have_count(4)
    assert column(solved, "Size") == sizes
    solved.enter("P x at position 2", 0.62)
    expect(solved.page.get_by_text("The task has changed")).to_be_visible()


def test_two_are_compared_and_one_is_opened_and_exported(solved, visit, server, example):
    solved.button("Compare").nth(0).click()
    solved.button("Compare").nth(2).click()
    dialog = solved.page.get_by_role("dialog")
    expect(dialog.locator("canvas")).to_have_count(2)
    expect(dialog.get_by_role("row", name="Transmission")).to_be_visible()
    solved.page.keyboard.press("Escape")

    solved.results.first.get_by_role("button", name="Open").click()
    for plot in ("Position error", "Transmission angle", "Velocity"):
        expect(dialog.get_by_role("img", name=plot).first).to_be_visible()
    solved.field("Position of the input").press("End")
    expect(dialog.locator(".readout")).to_have_text(
        f"{example('timed-path')['motions'][1]['values'][-1]} rad"
    )
    solved.tab("Dimensions")
    expect(dialog.get_by_role("columnheader", name="Length")).to_be_visible()

    def export(kind):
        solved.choose("Export", kind["label"])
        if kind["takesSizes"]:
            solved.button("Save the file").click()

    kinds = server.ask("{ exportFormats { name label takesSizes } }")["exportFormats"]
    solved.button("Export").click()
    expect(solved.page.get_by_role("menuitem")).to_contain_text([kind["label"] for kind in kinds])
    solved.page.keyboard.press("Escape")
    files = {
        kind["name"]: solved.downloaded(lambda kind=kind: export(kind))
        for kind in kinds
        if kind["name"] in ("design", "gif", "parts", "report")
    }
    assert len(set(files.values())) == 4
    assert files["gif"].startswith(b"GIF89a")
    colleague = visit()
    colleague.open_file("design.json", files["design"])
    expect(colleague.results).to_have_count(1)
    assert column(colleague, "Size") == column(solved, "Size")[:1]


def test_the_trade_off_marks_the_results_that_no_other_beats(solved):
    figures = list(zip(column(solved, "Size"), column(solved, "Transmission"), strict=True))
    solved.tab("Trade-off")
    dots = solved.page.locator(".dot")
    expect(dots).to_have_count(len(figures))
    best = {int(rank) - 1 for rank in solved.page.locator(".dot.best text").all_text_contents()}
    assert figures.index(min(figures, key=lambda one: (one[0], -one[1]))) in best
    assert not any(size < figures[i][0] and angle > figures[i][1] for i in best for size, angle in figures)
    dots.first.press("Enter")
    expect(solved.page.get_by_role("heading", level=3, name=f"{len(figures)}. ")).to_be_visible()
    solved.page.get_by_role("tabpanel", name="Trade-off").get_by_text("Transmission", exact=True).last.hover()
    expect(solved.page.get_by_role("tooltip")).to_contain_text("one link pushes the next")


def test_live_follows_each_edit(solved):
    solved.page.get_by_label("Live").check()
    solved.tab("Task")
    before = column(solved, "Size")
    solved.enter("P x at position 2", 0.65)
    wait_for(lambda: column(solved, "Size")[:1] != before[:1])
    solved.await_results()
    expect(solved.page.get_by_text("The task has changed")).to_be_hidden()
    expect(solved.results.first).to_contain_text("Meets the task")


def test_only_the_picked_alternatives_are_sized(user, example):
    user.choose("Examples", example("timed-path")["name"])
    user.tab("Limits")
    user.enter("Most results", 2)
    user.tab("Alternatives")
    second = user.page.locator(".alternative").nth(1)
    name = second.locator("label").inner_text()
    second.get_by_role("checkbox").check()
    user.button("Size 1 picked").click()
    user.await_results()
    titles = user.results.locator("h4").all_inner_texts()
    assert {title.partition(". ")[2] for title in titles} == {name}
    user.choose("Examples", example("slat")["name"])
    expect(user.page.get_by_text("Only 1 alternative")).to_be_hidden()


def test_results_arrive_before_the_end_and_stay_when_it_is_stopped(user, example, server):
    user.choose("Examples", example("loop-18")["name"])
    user.button("Synthesize").click()
    expect(user.results.first).to_be_visible(timeout=PATIENCE_MS)
    expect(user.page.get_by_role("progressbar")).to_be_visible()
    user.button("Stop").click()
    expect(user.page.get_by_role("progressbar")).to_be_hidden()
    wait_for(lambda: server.health()["jobsRunning"] == 0)
    expect(user.results.first).to_be_visible()


def test_a_task_that_nothing_meets_is_explained_and_can_be_relaxed(user, example):
    user.choose("Examples", example("eleven-poses")["name"])
    user.enter("P tolerance", 0.0001)
    user.tab("Limits")
    user.enter("Most links", 4)
    user.enter("Most results", 1)
    user.synthesize()
    expect(user.page.locator(".notice")).to_contain_text("Nothing meets the task")
    expect(user.page.locator(".notice li").first).not_to_be_empty()
    user.button("Widen the tolerance and search again").click()
    user.await_results()
    expect(user.results.first).to_contain_text("Meets the task")
