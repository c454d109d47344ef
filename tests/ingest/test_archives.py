"""Parquet, and files inside a zip, gz or xz."""

import gzip
import io
import lzma
import zipfile
from decimal import Decimal

import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest

import relcore as rc
from relcore.cli.main import main
from relcore.ingest.files import limits
from relcore.ingest.files.archives import unpack
from relcore.ingest.files.parquet import read_parquet
from relcore.ingest.files.sources import File
from tests.helpers import reference
from tests.ingest.tables import rows_of

LOG = pd.DataFrame({"Asset": ["007", "007", "B", "B"], "Hours": [120.5, 300, 80, 250], "Event": ["failure", "end"] * 2})
CSV = LOG.to_csv(index=False).encode()


def zipped(members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def saved_as(suffix, frame=LOG):
    if suffix == "parquet":
        return frame.to_parquet()
    if suffix in ("xlsx", "ods"):
        frame.to_excel(buffer := io.BytesIO(), index=False, engine="odf" if suffix == "ods" else "xlsxwriter")
        return buffer.getvalue()
    return frame.to_csv(index=False, sep="," if suffix == "csv" else "\t").encode()


def assert_is_the_log(fleet):
    assert fleet.events[["unit", "age"]].to_numpy().tolist() == [["007", 120.5], ["B", 80]]
    assert fleet.exposure == 550


@pytest.mark.parametrize("suffix", ["csv", "tsv", "xlsx", "ods", "parquet"])
@pytest.mark.parametrize("packing", ["none", "zip", "gz", "xz"])
def test_each_form_in_each_packing_gives_the_clean_result(suffix, packing):
    data = saved_as(suffix)
    packed = {
        "none": data,
        "zip": zipped({f"log.{suffix}": data}),
        "gz": gzip.compress(data),
        "xz": lzma.compress(data),
    }
    assert_is_the_log(rc.read_fleet(packed[packing]))


def test_the_tables_of_a_zip_are_read_together_and_the_rest_is_mentioned():
    members = {
        "export/a.csv.gz": gzip.compress(saved_as("csv", LOG[:2])),
        "export/b.xlsx": saved_as("xlsx", LOG[2:]),
        "export/photo.png": b"\x89PNG\x00",
        "README.txt": b"Exported on Monday.",
        "__MACOSX/export/._a.csv": b"\x00\x05",
    }
    reading = rc.read(zipped(members))
    assert_is_the_log(reading.fleet)
    (mention,) = [caution for caution in reading.cautions if caution.code == "unread_member"]
    assert mention.endswith('"export/photo.png" and "README.txt".')


def test_a_zip_of_data_is_saved_in_a_study_and_told_apart_from_one(tmp_path, capsys):
    (tmp_path / "log.zip").write_bytes(zipped({"log.csv": CSV}))
    rc.save_study(rc.open_study(tmp_path / "log.zip"), tmp_path / "study.relcore")
    renamed = (tmp_path / "study.relcore").rename(tmp_path / "study.zip")
    assert_is_the_log(rc.open_study(renamed).fleet)
    with pytest.raises(rc.RelcoreError, match="is a saved study"):
        rc.read(renamed)
    main(["inspect", str(tmp_path / "log.zip")])
    assert "4 rows read = 4 used" in capsys.readouterr().out


def test_a_public_log_in_xz():
    path = reference("field/los_alamos.csv.xz")
    (file,) = unpack(File(path.name, path.read_bytes())).files
    assert file.name == "los_alamos.csv"
    assert pd.read_csv(io.BytesIO(file.data), dtype=str).equals(pd.read_csv(path, dtype=str))


def test_the_types_of_parquet_arrive_as_their_text():
    columns = {
        "Serial": pa.array([2**60 + 1, None]),
        "Day": pa.array([0, 31], pa.date32()),
        "Down": pa.array([5400, None], pa.duration("s")),
        "Cost": pa.array([Decimal("1.250"), None]),
        "Mode": pa.array(["seal", None]).dictionary_encode(),
    }
    pyarrow.parquet.write_table(pa.table(columns), buffer := io.BytesIO())
    assert rows_of(read_parquet("log", buffer.getvalue()))[1:] == [
        [str(2**60 + 1), "1970-01-01", "1.5 h", "1.250", "seal"],
        ["", "1970-02-01", "", "", ""],
    ]


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        lzma.compress,
        lambda data: zipped({"a.csv": data[:60_000], "b.csv.gz": gzip.compress(data[:60_000])}),
        lambda data: pd.DataFrame({"Note": [data[:1000].decode()] * 200}).to_parquet(),
    ],
)
def test_the_limit_on_unpacked_size_holds_for_all_members_together(pack, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 100_000)
    with pytest.raises(rc.RelcoreError, match="1 GB unpacked"):
        rc.read(pack(b"1\n" * 60_000))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (gzip.compress(CSV)[:-12], "could not be unpacked"),
        (lzma.compress(CSV)[:-12], "could not be unpacked"),
        (zipped({"log.csv": CSV})[:-12], "could not be unpacked"),
        (zipped({}), "holds no table"),
        (zipped({"photo.png": b""}), "holds no table"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(CSV)))), "packed too many times"),
        (LOG.to_parquet()[:-12], "could not be opened as Parquet"),
    ],
    ids=range(7),
)
def test_a_damaged_or_useless_file_is_refused_with_its_cause(data, cause):
    with pytest.raises(rc.RelcoreError, match=cause):
        rc.read(File("export.zip", data))
