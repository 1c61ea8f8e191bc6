"""Loss histories as people save them: each must give the clean file's result, or a message that names the cause."""

import datetime
import gzip
import io
import random
import re
import unicodedata
import zipfile

import openpyxl
import pytest

HEADER = ["year", "region", "crop", "liability", "indemnity"]
RANDOM = random.Random(1)
ROWS = [
    [year, region, crop, RANDOM.randrange(10**6, 10**7), RANDOM.randrange(10**6) / 4]
    for year in range(2000, 2012)
    for region in ("Québec", "West")
    for crop in ("Corn", "Oats", "Blé", "Rye")
]


def text(rows=ROWS, header=HEADER, delimiter=",", end="\n"):
    return "".join(delimiter.join(map(str, row)) + end for row in [header, *rows])


def zipped(**members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def workbook(**sheets):
    book, packed = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(packed)
    return packed.getvalue()


def european(amount):
    return f"{amount:,.2f} €".translate(str.maketrans(",.", ".,"))


def with_subtotals():
    rows = []
    for start in range(0, len(ROWS), 4):
        block = ROWS[start : start + 4]
        rows += [*block, [*block[0][:2], "Total", sum(row[3] for row in block), sum(row[4] for row in block)]]
    return [*rows, ["Grand Total", "", "", sum(row[3] for row in ROWS), sum(row[4] for row in ROWS)]]


GENERATOR = ["Commodity Year", "State Abbrv", "Commodity Name", "Liabilities ($)", "Indemnity ($)"]
VARIANTS = {
    "utf-8 with a mark": text(end="\r\n").encode("utf-8-sig"),
    "utf-16 with tabs": text(delimiter="\t", end="\r\n").encode("utf-16"),
    "utf-16 with no mark": text().encode("utf-16-be"),
    "windows-1252 with old line ends": text(end="\r").encode("cp1252"),
    "padded, in mixed case": text(
        [[y, r, f"{c.upper() if y > 2005 else c:12}", a, b] for y, r, c, a, b in ROWS], delimiter=" | "
    ).encode(),
    "accents spelt two ways": text(ROWS[:40]).encode() + unicodedata.normalize("NFD", text(ROWS[40:])).encode(),
    "european": text(
        [[f"{y}/{(y + 1) % 100:02}", r, c, european(a), european(b)] for y, r, c, a, b in ROWS],
        ["Season", "Province", "Commodity", "Sum Insured", "Claims paid"],
        ";",
    ).encode(),
    "titles and totals": ("Crop insurance, all years\n\n" + text(with_subtotals()) + "\nSource: made up\n").encode(),
    "split and repeated keys": text(
        [row for y, r, c, a, b in ROWS for row in ([y, r, c, a, b + 5], [y, r, c, 0, "(5)"])]
    ).encode(),
    "thousands": text([[*row[:4], f"{row[4] / 1000:.5f}"] for row in ROWS], [*HEADER[:4], "Losses ($000)"]).encode(),
    "gzip in two parts": gzip.compress(text().encode()[:99]) + gzip.compress(text().encode()[99:]),
    "zip of several": zipped(a=text(ROWS[:40]), b=text(ROWS[40:]), readme="About"),
    "report generator": workbook(About=[["Notes"]], Data=[["Summary of Business"], [], GENERATOR, *with_subtotals()]),
    "workbook with dates": workbook(Data=[HEADER, *([datetime.date(y, 7, 1), *rest] for y, *rest in ROWS)]),
}
QUICK = ["--population", 8, "--generations", 2, "--effort", 0]


def split_of(granary, content):
    (granary.folder / "history").write_bytes(content)
    summary = granary.json("segregate", "--history", "history", "--unit", "region-crop", *QUICK)
    return summary["units"], summary["retained"], summary["variance"]


@pytest.mark.parametrize("name", VARIANTS)
def test_an_ordinary_file_gives_the_clean_result(granary, name):
    units, retained, variance = split_of(granary, text().encode())
    assert split_of(granary, VARIANTS[name]) == (units, retained, pytest.approx(variance, rel=1e-9))


def flipped(content, position):
    return content[:position] + bytes([content[position] ^ 1]) + content[position + 1 :]


FAULTS = {
    "history:3: column 4 (liability): '12k' is not a number": text([ROWS[0], [*ROWS[1][:3], "12k", 0]]).encode(),
    "history:2: column 5 (indemnity): the amount is missing": text([[*ROWS[0][:4], ""], *ROWS[1:]]).encode(),
    "--column indemnity=NAME": text(header=[*HEADER[:4], "other"]).encode(),
    "cut short": gzip.compress(text().encode())[:-20],
    "gzip data is damaged": flipped(gzip.compress(text().encode()), -6),
    "zip archive is damaged": flipped(zipped(a=text()), 300),
    "history#One": workbook(One=[HEADER, *ROWS], Two=[HEADER, *ROWS]),
    "never calculated": workbook(Data=[HEADER, *ROWS, [2012, "West", "Rye", "=1+1", 0]]),
    "save it as .xlsx": b"\xd0\xcf\x11\xe0" + bytes(100),
    "is empty": b"\n\n",
    "more than 3 deep": gzip.compress(gzip.compress(gzip.compress(gzip.compress(b"a")))),
}


@pytest.mark.parametrize("message", FAULTS)
def test_a_faulty_file_is_refused_with_the_cause(granary, tmp_path, message):
    (tmp_path / "history").write_bytes(FAULTS[message])
    assert message in granary.rejects("segregate", "--history", "history", "-o", "split.h5")


def test_limits_on_size_and_expansion(granary, tmp_path):
    (tmp_path / "swollen.gz").write_bytes(gzip.compress(b"0" * 2**20) * 70)
    assert "expands to more than 67,108,864 bytes" in granary.rejects("segregate", "--history", "swollen.gz")
    with open(tmp_path / "huge.csv", "wb") as file:
        file.truncate(2**30 + 1)
    assert "more than 1,073,741,824 bytes" in granary.rejects("segregate", "--history", "huge.csv")


def test_business_is_not_counted_twice_in_silence(granary, tmp_path):
    for name in ("a.csv", "b.csv"):
        (tmp_path / name).write_text(text())
    assert "given twice" in granary.rejects("segregate", "--history", "a.csv", "./a.csv")
    both = granary.json("segregate", "--history", "a.csv", "b.csv", "--unit", "region-crop", *QUICK)
    assert "counted twice" in both["warnings"][0]


def test_a_study_takes_the_same_encodings(granary, tmp_path):
    granary.run("init")
    study = (tmp_path / "study.toml").read_text().replace("Two regions", "Deux régions").replace("\n", "\r\n")
    for encoding in ("utf-8-sig", "utf-16", "cp1252"):
        (tmp_path / "study.toml").write_bytes(study.encode(encoding))
        summary = granary.json("run", "study.toml", "--paths", 100, "--set", "simulation.pricing_draws=20000")
        assert summary["title"].startswith("Deux régions")


def millions_read(granary, *files):
    notes = granary.run("segregate", "--history", *files, *QUICK, status=None).stderr
    totals = re.search(r"; liability ([\d,]+), indemnity ([\d,]+)", notes)
    assert totals, notes
    return [int(total.replace(",", "")) / 1e6 for total in totals.groups()]


def test_rma_downloads_work_as_they_come(granary, shared, tmp_path):
    assert millions_read(granary, shared("data/rma-native/sobcov_2017.zip")) == pytest.approx([106089, 5429], abs=0.5)
    claims = shared("data/rma-native/colsom_2016_excerpt_CT_RI_VT_WY.txt")
    assert "cause of loss" in granary.rejects("segregate", "--history", claims)


def test_both_rma_layouts_are_read_together(granary, tmp_path):
    """Fields are numbered from 1, as in RMA's record layouts."""
    sobcov = {1: 2016, 3: "IA", 7: "CORN    ", 21: 3000000, 22: 5, 27: 1000000}
    sobtpu = {1: 2017, 3: "Iowa", 4: "IA", 8: "Corn", 22: 4000000, 23: 5, 25: 2000000}
    for name, fields, count in (("a.txt", sobcov, 28), ("b.txt", sobtpu, 27)):
        (tmp_path / name).write_text("|".join(str(fields.get(i + 1, "01")) for i in range(count)) + "\r\n")
    assert millions_read(granary, "a.txt", "b.txt") == [7, 3]
