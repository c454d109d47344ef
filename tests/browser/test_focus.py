def choose(visitor, label, option):
    visitor.click("Focus:")
    box = visitor.page.get_by_test_id("stPopoverBody").get_by_test_id("stSelectbox").filter(has_text=label).first
    box.locator("input").click()
    box.locator("input").fill(option)
    visitor.page.get_by_role("option", name=option).first.click()
    visitor.settle()
    visitor.main.locator("h2").first.click()
    return visitor.settle()


def test_a_part_becomes_the_subject_of_every_page_with_its_own_costs(visitor):
    visitor.open().click("Example: Quarry").go("How long parts last").sees("Focus: the whole site")
    choose(visitor, "Part", "seal").sees("clearly show wear-out")
    visitor.go("When to replace").sees("Focus: seal").sees("Costs from the orders").sees("Replace at about")
    visitor.click("Its orders")
    dialog = visitor.page.get_by_role("dialog")
    assert "failures that renewed the part" in dialog.inner_text()
    dialog.get_by_role("button", name="Close").click()
    visitor.settle().go("How long parts last").click("Whole site").sees("hold no lives yet")
