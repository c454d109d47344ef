from tests.helpers import reference

B10 = {"lives/bearing_cage.csv": "3,900", "field/heat_exchanger.txt": "4.4", "field/turbine_wheels.txt": "17 hours"}


def test_lives_and_inspections_go_from_upload_to_a_b10_and_on_to_a_replacement_age(visitor):
    visitor.open()
    for name, b10 in B10.items():
        visitor.go("Data").upload(reference(name)).click("How long parts last", "link").sees(f"B10 is about {b10}")
        assert visitor.charts()[0]
        assert f"B10: {b10}" in visitor.main.get_by_test_id("stVegaLiteChart").first.text_content()
    visitor.go("Failures by age").sees("only at an inspection").click("Fit a life distribution", "link").sees("B10")
    visitor.go("When to replace").fill("Cost of a planned", 1).fill("Cost of a failure", 5)
    visitor.pick("Model", "One life distribution")
    # For a shape of 2.176 and a scale of 46.8, a plain search over ages gives 23.
    visitor.sees("Replace at about 23 hours").sees("Model: the Weibull")
