"""The proposed parts, accepted and corrected in the browser."""

from tests.ingest.descriptions import simulated


def test_the_proposed_parts_are_accepted_in_one_click_and_then_merged(visitor, tmp_path):
    texts = simulated("english", orders=90, slips=0)["description"]
    rows = [
        f"{'PF'[row % 2]}-{row % 6},{2015 + row // 12}-{row % 12 + 1:02}-15,{text},100"
        for row, text in enumerate(texts)
    ]
    path = tmp_path / "orders.csv"
    path.write_text("\n".join(["Asset,Date,Description,Cost", *rows]))
    visitor.open("upload").upload(path).sees("I read this as 90 failures")

    visitor.open("losses").tab("Parts").sees("The descriptions suggest 8 parts, for 100% of the orders")
    visitor.click("Accept the 8 proposed parts").sees("Your rules find 8 parts")
    visitor.pick("Correct a part", "air filter", "oil filter")
    visitor.fill("Name of the part", "Filters").sees("Your rules find 7 parts")
    visitor.pick("Correct a part", "Filters").sees(f"{texts.str.contains('filter').sum()} orders of Filters")
    visitor.click("Take 2 classes").sees("The 2 classes from the assets' names")
