"""On a laptop, a page answers without scrolling, and a change of cost is seen to move the answer."""

from tests.browser.visitor import LAPTOP
from tests.helpers import reference

LONGEST_PAGE = 2000
FLEET_PAGES = {
    "Is it getting worse?": "Test each",
    "How long parts last": "Distribution",
    "Failures by age": "Form",
    "What drives failures": "Conditions in the model",
    "Rates from few failures": "Prior",
    "When to replace": "Cost of a planned",
    "Forecast and spares": "Periods ahead",
}


def share_on_screen(element):
    box = element.bounding_box()
    assert box["y"] >= 0
    return min(1, (LAPTOP["height"] - box["y"]) / box["height"])


def assert_answers_on_first_screen(visitor, title, control):
    visitor.go(title)
    assert visitor.charts()[0], title
    assert share_on_screen(visitor.box(control)) == 1, title
    assert share_on_screen(visitor.main.locator("h4").first) == 1, title
    assert share_on_screen(visitor.main.get_by_test_id("stVegaLiteChart").first) > 0.6, title
    assert visitor.main.evaluate("page => page.scrollHeight") <= LONGEST_PAGE, title
    assert visitor.main.locator("[class*=st-key-caution_]").count() <= 2, title
    assert "Terms:" not in visitor.text


def test_every_page_answers_on_the_first_screen_and_credits_its_data_once(visitor):
    visitor.open().sees("reliability workbench").click("Example: Flowmeter plant")
    for title, control in FLEET_PAGES.items():
        assert_answers_on_first_screen(visitor, title, control)
        assert visitor.text.count("Liao, Xiang and Keedy") == 1
    navigation = visitor.page.get_by_test_id("stSidebarNav")
    assert "Needs repair times" in navigation.get_by_role("link", name="How long repairs take").inner_text()
    assert "PM optimization" in navigation.get_by_role("link", name="When to replace").inner_text()
    assert_answers_on_first_screen(visitor, "Workshop", "Lesson")
    visitor.go("Data").click("Example: Dump trucks")
    assert "Needs failure histories" in navigation.get_by_role("link", name="When to replace").inner_text()
    assert_answers_on_first_screen(visitor, "How long repairs take", "Deadline")


def test_many_modes_and_cautions_leave_the_first_screen_whole(visitor):
    visitor.open().upload(reference("fleets/edp_turbines_modes.csv"))
    for title in ("Failures by age", "When to replace", "Forecast and spares"):
        assert_answers_on_first_screen(visitor, title, FLEET_PAGES[title])


def dots(visitor):
    """Where each large dot of the cost curve stands, as an age along the axis."""
    visitor.charts()
    marks = visitor.main.get_by_test_id("stVegaLiteChart").first.locator(".mark-text.role-mark text")
    return {mark.text_content(): mark.bounding_box()["x"] for mark in marks.all()}


def soonest_age(visitor):
    return visitor.verdicts[0].removeprefix("Replace at about ").partition(" where")[0]


def test_a_slider_moves_the_curve_and_the_verdict_together_and_leaves_a_ghost(visitor):
    visitor.open("pm_optimization").click("Example: Flowmeter plant").sees("The example's costs")
    first = soonest_age(visitor)
    assert first in dots(visitor)

    visitor.fill("Cost of a planned", 150).sees(f"Before the last change: Replace at about {first}")
    second = soonest_age(visitor)
    assert dots(visitor)[second] < dots(visitor)[f"was {first}"]

    visitor.main.get_by_role("slider").first.press("ArrowRight")
    visitor.sees(f"Before the last change: Replace at about {second}")
    assert visitor.box("Cost of a planned").locator("input").input_value() == "200"
    assert dots(visitor)[soonest_age(visitor)] > dots(visitor)[f"was {second}"]
    assert visitor.main.evaluate("page => page.scrollTop") == 0

    visitor.tab("The whole fleet").sees("USD per year").fill("Currency", "EUR").sees("EUR per year")
    assert visitor.fill("Cost of a planned", 120).verdicts[0].startswith("For 75 units")

    visitor.tab("Best age").pick("Model", "The papers' model")
    visitor.fill("Cost of a planned", 600).sees("beyond the oldest age seen")
    visitor.click("Compare the curves", "link").sees("against the failures seen")
    assert visitor.main.get_by_role("tab", selected=True).inner_text() == "Which curve fits"


def test_settings_that_are_folded_away_keep_their_values(visitor):
    visitor.open().upload(reference("fleets/edp_turbines_modes.csv")).go("Failures by age").tab("Which curve fits")
    visitor.go("Forecast and spares").sees("Of the models weighed")

    visitor.go("Data").click("Example: Flowmeter plant").go("Forecast and spares").pick("Periods ahead", "3")
    visitor.click("Costs and model")
    assert visitor.page.get_by_role("spinbutton", name="Cost of a planned").input_value() == "300"
