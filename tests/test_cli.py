from relcore.cli import main
from relcore.examples import DATA

VALVES = [str(DATA / "valve_failures.csv"), str(DATA / "valve_groups.csv")]


def test_inspect_prints_the_account(capsys):
    arguments = ["--records-start", "1999-01-01", "--freeze", "2015-01-01", "--meanings", "FM2=replacement"]
    assert main(["inspect", str(DATA / "flowmeter_location.csv"), *arguments]) == 0
    printed = capsys.readouterr().out
    assert "6 rows read = 4 used + 2 set aside" in printed
    assert 'line 6: "3/17/2015" in Date lies after the freeze' in printed
    assert "FM2 (2): Failure that replaces the unit" in printed


def test_a_question_names_its_flags(capsys):
    assert main(["inspect", *VALVES]) == 1
    assert '--start-is "installation"' in capsys.readouterr().err
    grouped = ["--group-levels", "medium:any=steam,water", "--keep", "pressure=low"]
    assert main(["inspect", *VALVES, "--start-is", "installation", *grouped]) == 0
    assert "2 assets, 2 units, 31 failures" in capsys.readouterr().out


def test_bad_input_gives_one_message(capsys):
    assert main(["inspect", "nowhere.csv"]) == 1
    assert capsys.readouterr().err.count("\n") == 1
