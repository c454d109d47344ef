from relcore.cli import main


def test_a_file_that_passes_a_bound_ends_the_command_with_one_message(tmp_path, capsys, monkeypatch):
    monkeypatch.setenv("RELCORE_WORKER_MEGABYTES", "10")
    log = tmp_path / "log.csv"
    log.write_text("Lifetime (hours)\n" + "\n".join(map(str, range(1, 200_000))))
    report = tmp_path / "report.json"
    report.write_text("the old report")
    assert main(["report", str(log), "-o", str(report)]) == 1
    (message,) = capsys.readouterr().err.splitlines()
    assert message.startswith("log.csv could not be read. The work needed more than 10 MB of memory")
    assert report.read_text() == "the old report"
