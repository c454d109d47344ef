from tests.helpers import reference


def click_bar(visitor, chart, label):
    """The bar's row begins just right of its name."""
    drawing = visitor.main.get_by_test_id("stVegaLiteChart").nth(chart)
    name = drawing.locator(".role-axis-label").get_by_text(label, exact=True).bounding_box()
    visitor.page.mouse.click(name["x"] + name["width"] + 40, name["y"] + name["height"] / 2)
    return visitor.settle()


def test_the_raw_excavator_file_shows_its_losses_and_two_clicks_reach_an_engines_life(visitor):
    visitor.open().upload(reference("logs/excavators_raw.csv")).click("Use the likeliest for all")
    visitor.click("Where we lose most", "link").sees("The asset that loses most is D")
    visitor.sees("17,506,163, of which C has 6,229,217").sees("No cost was booked on 1,288 of 5,485 orders")
    machines, parts, *_ = visitor.charts()
    assert machines > 15 and parts > 30

    click_bar(visitor, 1, "engine").sees("For part engine")
    visitor.click("How long parts last", "link").sees("How long does a part last?")
    assert "engine" in visitor.main.get_by_role("button", name="Focus").inner_text()
    assert "cannot tell" in visitor.verdicts[0]  # So few engines have failed.
    assert "suspensions" in visitor.text and visitor.charts()[0]


def test_a_click_on_a_dot_of_the_jack_knife_sets_the_focus(visitor):
    visitor.open().click("Example: Quarry").tab("Chronic or acute").sees("Jack-knife of the assets")
    dot = visitor.main.locator("[aria-label*='Name: HT-03']").bounding_box()
    visitor.page.mouse.click(dot["x"] + dot["width"] / 2, dot["y"] + dot["height"] / 2)
    visitor.sees("Focus: asset HT-03")
