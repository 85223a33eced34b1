import csv
import io

import openpyxl
import pandas as pd
import pytest

import packedbed
from packedbed.errors import PackedbedError
from packedbed.release.export import CsvStyle, csv_files, guarded
from packedbed.release.store import open_release
from packedbed.site.versions import download_files

AT_RISK = [
    *["702-2", "68-70", "1/2", "3.10.", "0.040", "007", "(260)", "1e5", "12E-3", "50%", "$5"],
    *["1,234", "9:15", "9 pm", "1-Mar", "SEPT2", "May 5", "123456789012", "true", "#N/A"],
    *["=1+1", "+A1", "-A1", "@SUM(A1)", " =1+1", "\r=1+1", "\tindented"],
]
SAFE = ["12", "0", "I-1", "II-6", "W-23", "12a", "1e", "1-in. Berl saddles", "May", "NA", "é", ""]
AWKWARD = ['a "b", c;=d', "two\nlines", "<r>&</r>", "{=A1}", "http://127.0.0.1/", " Péclet √ρ "]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")


@pytest.fixture
def labels(draft, empty_bundle):
    """A bundled release whose table `demo_i` has every kind of text for a label."""
    edited = draft()
    texts = [text for text in [*AT_RISK, *SAFE, *AWKWARD] if text and "\r" not in text]
    edited.rows["demo_i"] = [{"row": text, "slope": -1 / 3} for text in texts]
    edited.publish(empty_bundle)
    return texts


def read_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_only_text_at_risk_is_guarded():
    assert [guarded(text) for text in AT_RISK] == [f"\t{text}" for text in AT_RISK]
    assert [guarded(text) for text in SAFE] == SAFE


def test_csv_is_marked_as_utf_8_and_keeps_numbers_and_gaps(command, bundle, tmp_path):
    assert command("export").status == 0
    folder = tmp_path / "here" / "packedbed-1.0.0-csv"
    assert (folder / "peclet.csv").read_bytes().decode().split("\r\n") == [
        "\ufeffrow,printed,length,replicates,disputed,note",
        '"\t702-2",0.52,0.3333333333333333,3,,"Péclet"',
        '"\t(260)",1.25,0.2857142857142857,,TRUE,',
        '"\t0.040",2.0,0.0,,FALSE,"NA"',
        '"\t=1+1",,,1,,"\t@SUM(A1)"',
        "",
    ]
    assert ["peclet", "length", "number", "m"] in [
        r[:4] for r in read_rows(folder / "DICTIONARY.csv")
    ]
    assert "CC BY 4.0" in (folder / "README.md").read_text("utf-8")


def test_text_comes_back_from_csv(labels):
    rows = read_rows(packedbed.export("demo_i", out="guarded.csv").path)[1:]
    assert [row[0].removeprefix("\t") for row in rows] == labels
    plain = packedbed.export("demo_i", out="plain.csv", plain=True).path
    assert plain.read_bytes().startswith(b"row,slope")
    assert [row[0] for row in read_rows(plain)[1:]] == labels


def test_every_bundled_table_comes_back_from_csv():
    release = open_release()
    files = csv_files(release, style=CsvStyle(plain=True))
    for name in release.table_names:
        table = release.table(name)
        text = table.select_dtypes("string").columns
        back = pd.read_csv(
            io.BytesIO(files[f"{name}.csv"]),
            dtype=table.dtypes.to_dict(),
            keep_default_na=False,
            na_values=[""],
        )
        table[text] = table[text].replace("", pd.NA)
        pd.testing.assert_frame_equal(back, table, rtol=1e-12, atol=0)


def test_text_stays_text_in_a_workbook(labels):
    book = openpyxl.load_workbook(packedbed.export(format="xlsx").path)
    cells = book["demo_i"]["A"][1:]
    assert [cell.value for cell in cells] == labels
    assert {(cell.data_type, cell.number_format) for cell in cells} == {("s", "@")}
    assert list(book["peclet"].values)[2] == ("(260)", 1.25, 2 / 7, None, True, None)


def test_the_bundled_workbook_explains_itself(command):
    saved = command("export", "peclet", "extraction_i_1", "--out", "Mine.XLSX", "--json").json
    book = openpyxl.load_workbook(saved["path"])
    assert book.sheetnames == ["About", "Contents", "Data dictionary", "peclet", "extraction_i_1"]
    about = " ".join(cell.value or "" for cell in book["About"]["A"])
    for notice in (
        "CC BY 4.0",
        f"Data release {saved['version']}",
        "model-transcribed",
        "absorption: ",
    ):
        assert notice in about
    units = {row[:2]: row[3] for row in book["Data dictionary"].values}
    assert units["peclet", "mixing_length_m"] == "m"
    assert book["peclet"].max_row == 1 + 210


def test_long_names_get_sheets_of_their_own(draft, empty_bundle):
    edited, names = draft(), [f"{'x' * 40}_{number}" for number in (1, 2)]
    for name in names:
        edited.descriptors[name], edited.rows[name] = edited.descriptors["demo_i"], [{"row": name}]
    edited.publish(empty_bundle)
    book = openpyxl.load_workbook(packedbed.export(names, format="xlsx").path)
    sheets = [sheet for sheet, *_ in list(book["Contents"].values)[1:]]
    assert [book[sheet]["A2"].value for sheet in sheets] == names


def test_text_is_never_cut_to_fit_a_workbook(draft, empty_bundle):
    edited = draft()
    edited.rows["peclet"][0]["note"] = "x" * 40_000
    edited.publish(empty_bundle)
    with pytest.raises(PackedbedError, match="column note: more rows or longer text"):
        packedbed.export(format="xlsx")


def test_the_sites_workbook_leaves_out_what_does_not_fit(draft, empty_bundle):
    edited = draft()
    edited.rows["peclet"][0]["note"] = "x" * 40_000
    edited.publish(empty_bundle)
    files = download_files(open_release())
    (book,) = (openpyxl.load_workbook(io.BytesIO(files[n])) for n in files if n.endswith(".xlsx"))
    sheets = {table: sheet for sheet, table, *_ in book["Contents"].values}
    assert "too large" in sheets["peclet"]
    assert "peclet" not in book.sheetnames
    assert sheets["demo_i"] in book.sheetnames
    assert any(b"x" * 40_000 in files[name] for name in files if name.endswith("peclet.csv"))


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_exporting_twice_is_harmless(command, bundle, format):
    assert [command("export", "--format", format).status for _ in range(2)] == [0, 0]


def test_other_content_is_replaced_only_on_request(command, bundle, tmp_path, snapshot):
    here = tmp_path / "here"
    (here / "README.md").write_text("mine")
    outcome = command("export", "--out", ".")
    assert (outcome.status, snapshot(here)) == (1, {"README.md": b"mine"})
    assert "README.md" in outcome.err
    assert command("export", "--out", ".", "--overwrite").status == 0
    assert "CC BY" in (here / "README.md").read_text("utf-8")


def test_nothing_is_written_into_a_release(command, bundle, tmp_path, snapshot, monkeypatch):
    before = snapshot(bundle)
    (tmp_path / "link").symlink_to(bundle / "1.0.0")
    monkeypatch.chdir(bundle / "1.0.0" / "tables")
    for arguments in ([], ["--out", tmp_path / "link"], ["--out", "../a.xlsx"]):
        outcome = command("export", "--overwrite", *arguments)
        assert outcome.status == 2
        assert "never changes" in outcome.err
    assert snapshot(bundle) == before


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["pecelt"], "Did you mean peclet?"),
        (["--format", "pdf"], "invalid choice"),
        (["--out", "all.csv"], "can hold one table"),
        (["--out", "all.xls"], "name a .xlsx file"),
        (["--out", "all.xlsx", "--format", "csv"], "ends in .xlsx"),
        (["--format", "xlsx", "--plain"], "are for CSV"),
        (["--out", __file__], "it is a file"),
        (["--version", "7.0.0"], "unknown version"),
    ],
)
def test_bad_usage_writes_nothing(command, tmp_path, arguments, cause):
    outcome = command("export", *arguments)
    assert outcome.status == 2
    assert cause in outcome.err
    assert list((tmp_path / "here").iterdir()) == []


def test_decimal_commas_come_with_semicolons_and_leave_text_alone(bundle, command):
    assert command("export", "peclet", "--out", "de.csv", "--decimal", ",", "--plain").status == 0
    frame = pd.read_csv("de.csv", sep=";", decimal=",", dtype={"row": str})
    assert frame["printed"][:3].tolist() == [0.52, 1.25, 2.0]
    assert frame["row"][2] == "0.040"


@pytest.mark.parametrize(
    "flags", [["--decimal", ",", "--delimiter", ","], ["--delimiter", "|"], ["--decimal", "x"]]
)
def test_marks_that_cannot_be_read_back_are_refused(bundle, command, flags):
    assert command("export", *flags).status == 2
