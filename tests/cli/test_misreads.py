"""Files that are easily misread. Each gives its clean twin's result, or is refused with a way out that works."""

import csv
import re
import shlex
from pathlib import Path

import openpyxl
import pytest

TABLES = Path(__file__).parent / "tables"
HEADER = ["year", "region", "crop", "liability", "indemnity"]


def records_in(file):
    with open(file, encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    return {
        (int(row["year"]), row["region"], row["crop"], amount): float(row[amount])
        for row in rows
        for amount in ("liability", "indemnity")
    }


def clean_twin(name):
    twin = TABLES / (name.rpartition(".")[0] + ".clean.csv")
    return twin if twin.exists() else TABLES / "clean.csv"


def inspected(granary, *arguments):
    summary = granary.json("inspect", *arguments, "-o", "tidy.csv")
    return records_in(granary.folder / "tidy.csv"), summary


def way_out(message, option):
    """The words that a refusal gives for an option."""
    return shlex.split(re.search(rf"{option} ('[^']*'|[^ ,;]+)", message.partition("error:")[2])[0])


CLEAN = records_in(TABLES / "clean.csv")
ROWS = [[*key[:3], int(CLEAN[key]), int(CLEAN[*key[:3], "indemnity"])] for key in CLEAN if key[3] == "liability"]


def write(granary, header, rows, name="h.csv", delimiter=","):
    with open(granary.folder / name, "w", newline="", encoding="utf-8") as stream:
        csv.writer(stream, delimiter=delimiter).writerows([header, *rows])
    return name


# The file, what is said about it, and its rounding.
READ = [
    ("national-total.csv", "skipped the region 'Canada'", 0),
    ("unit-tsd.csv", "by 1,000", 1e-12),
    ("unit-100-million.csv", "by 100,000,000", 1e-12),
    ("units-row.csv", "by 1,000,000", 1e-12),
    ("loss-percent.csv", "a percentage of the liability", 1e-2),
    ("loss-cost.csv", "a fraction of the liability", 1e-6),
    ("claims-count.csv", "taken for a count", 0),
    ("thousands-points.xlsx", "", 0),
    ("escaped-header.xlsx", "", 0),
    ("triangle.csv", "immature", 0),
    ("measure-value.csv", "made a column of each name in 'measure'", 0),
    ("years-across.csv", "run across the columns", 0),
    ("merged-cells.xlsx", "", 0),
    ("two-row-header.xlsx", "into one header", 0),
    ("footnote-quotes.csv", "lines 1, 2, 54, 55", 0),
    ("workbook-at-root.xlsx", "", 0),
]


@pytest.mark.parametrize("name, said, rounding", READ, ids=[case[0] for case in READ])
def test_a_history_is_read_as_its_clean_twin(granary, name, said, rounding):
    records, summary = inspected(granary, TABLES / name)
    assert records == pytest.approx(records_in(clean_twin(name)), rel=rounding, abs=0)
    assert said in " ".join(summary["notes"] + summary["warnings"])


@pytest.mark.parametrize(
    "name, option",
    [("dash-no-claim.csv", "--missing-indemnity"), ("sheet-per-region.xlsx", "--column"), ("gbk.csv", "--encoding")],
)
def test_a_refusal_names_a_way_out_that_works(granary, name, option):
    words = way_out(granary.rejects("run", "--history", TABLES / name), option)
    assert inspected(granary, TABLES / name, *words)[0] == records_in(clean_twin(name))


@pytest.mark.parametrize(
    "name, cause", [("uncalculated-formulas.xlsx", "never calculated"), ("html-export.xls", "web page")]
)
def test_a_file_without_its_numbers_is_sent_to_a_spreadsheet_program(granary, name, cause):
    message = granary.rejects("run", "--history", TABLES / name)
    assert cause in message and "spreadsheet program" in message


def test_a_run_reads_as_inspect_does(granary):
    quick = ["--paths", 200, "--set", "simulation.pricing_draws=4096", "--trend", "flat", "--unit", "region-crop"]
    granary.run("inspect", TABLES / "national-total.csv", "-o", "tidy.csv")
    files = (TABLES / "national-total.csv", TABLES / "national-total.clean.csv", "tidy.csv")
    assert len({granary.json("run", "--history", file, *quick)["digest"] for file in files}) == 1


def test_rmas_oldest_layout_and_its_slips(granary, tmp_path):
    clean = records_in(TABLES / "sobscc-1948-1988.clean.csv")
    text = (TABLES / "sobscc-1948-1988.txt").read_bytes()
    assert granary.json("inspect", TABLES / "sobscc-1948-1988.txt")["regions"] == ["NV", "SM"]
    slips = (
        text.replace(b"|Barley ", b'|"Barley', 1).replace(b"|Canola ", b'|Canola"', 1).replace(b"vale ", b"vale\0", 1)
    )
    names = (
        "Commodity Year|Location State Code|Location State Abbreviation|Location County Code|Location County Name|"
        "Commodity Code|Commodity Name|a|b|c|d|e|Net Reported Quantity|Liability Amount|Total Premium Amount|"
        "Subsidy Amount|Indemnity Amount|Loss Ratio\r\n"
    )
    for content, county in ((text, "county"), (slips, "county"), (names.encode() + slips, "Location County Name")):
        (tmp_path / "sob.txt").write_bytes(content)
        assert inspected(granary, "sob.txt", "--column", f"region={county}")[0] == clean


def test_sheets_or_files_that_are_regions_are_not_added_unasked(granary):
    book = TABLES / "sheet-per-region.xlsx"
    for sheets in ([f"{book}#*"], [f"{book}#Northvale", f"{book}#Southmere"]):
        assert "region=@sheet" in granary.rejects("inspect", *sheets)
        assert inspected(granary, *sheets, "--column", "region=@sheet")[0] == CLEAN
        assert granary.json("inspect", *sheets, "--column", "region=@none")["regions"] == ["all"]
    assert granary.json("inspect", book, "--column", "region=@sheet", "--where", "@sheet!=Northvale")["regions"] == [
        "Southmere"
    ]
    files = [
        write(granary, ["year", *HEADER[2:]], [[row[0], *row[2:]] for row in ROWS if row[1] == region], f"{region}.csv")
        for region in ("Northvale", "Southmere")
    ]
    assert inspected(granary, *files, *way_out(granary.rejects("inspect", *files), "--column"))[0] == CLEAN


def test_a_sheet_for_each_measure(granary, tmp_path):
    book = openpyxl.Workbook()
    years = range(2008, 2020)
    for amount in ("liability", "indemnity"):
        sheet = book.create_sheet(amount.title())
        sheet.append(["Region", "Crop", *years])
        for region, crop in sorted({key[1:3] for key in CLEAN}):
            sheet.append([region, crop, *(CLEAN[year, region, crop, amount] for year in years)])
    book.save(tmp_path / "book.xlsx")
    assert inspected(granary, "book.xlsx#*")[0] == CLEAN


def test_a_cell_formatted_as_a_percentage_is_not_divided_again(granary, tmp_path):
    book = openpyxl.Workbook()
    book.active.append([*HEADER[:4], "Loss cost (%)"])
    for *keys, liability, indemnity in ROWS:
        book.active.append([*keys, liability, indemnity / liability])
        book.active.cell(book.active.max_row, 5).number_format = "0.0%"
    book.save(tmp_path / "book.xlsx")
    assert inspected(granary, "book.xlsx")[0] == pytest.approx(CLEAN, rel=1e-12)


def test_a_rate_is_never_an_amount(granary):
    file = write(granary, [*HEADER[:4], "loss cost"], [[*row[:4], 100 * row[4] / row[3]] for row in ROWS])
    assert inspected(granary, file, *way_out(granary.rejects("inspect", file), "--column-unit"))[0] == pytest.approx(
        CLEAN
    )
    assert "is a rate" in granary.rejects(
        "inspect", file, "--column", "liability=loss cost", "--column", "indemnity=liability"
    )
    chosen = inspected(granary, TABLES / "loss-cost.csv", "--column", "indemnity=loss cost")[0]
    assert chosen == pytest.approx(CLEAN, rel=1e-6)
    file = write(granary, [*HEADER[:4], "Loss ratio"], [[*row[:4], 0.8] for row in ROWS])
    assert "--column premium=" in granary.rejects("inspect", file)


def test_one_column_is_not_both_amounts(granary):
    both = ["--column", "liability=value", "--column", "indemnity=value"]
    assert "cannot be both" in granary.rejects("inspect", TABLES / "measure-value.csv", *both)


def test_a_count_beside_an_amount_of_any_name_is_asked_about(granary):
    file = write(granary, [*HEADER[:4], "Claims", "Settled"], [[*row[:4], row[4] // 9000, row[4]] for row in ROWS])
    assert inspected(granary, file, *way_out(granary.rejects("inspect", file), "--column"))[0] == CLEAN


@pytest.mark.parametrize(
    "header, change, warning",
    [
        ("indemnity", lambda row: [*row[:4], row[4] / 1000], "implausibly small"),
        ("indemnity", lambda row: [*row[:4], row[4] * 100], "implausibly large"),
        ("indemnity (zorkmids)", lambda row: row, "'zorkmids'"),
        ("indemnity", lambda row: [*row[:4], row[4] / 20 if row[0] == 2019 else row[4]], "2019 may be unfinished"),
        (
            "indemnity",
            lambda row: [*row[:3], *(x * (1000 if row[0] > 2012 else 1) for x in row[3:])],
            "the unit does not change",
        ),
        ("indemnity", lambda row: [f"{row[0]}*" if row[0] == 2019 else row[0], *row[1:]], "'2019*' as 2019"),
    ],
)
def test_what_looks_wrong_is_said(granary, header, change, warning):
    assert granary.json("inspect", TABLES / "clean.csv")["warnings"] == []
    (found,) = granary.json("inspect", write(granary, [*HEADER[:4], header], map(change, ROWS)))["warnings"]
    assert warning in found


def test_a_total_over_a_column_with_no_role_is_found_and_can_be_kept(granary):
    rows = []
    for *keys, liability, indemnity in ROWS:
        rows += [
            [*keys, "Combined", liability, indemnity],
            [*keys, "Hail", 5000, 100],
            [*keys, "Yield", liability - 5000, indemnity - 100],
        ]
    file = write(granary, [*HEADER[:3], "plan", *HEADER[3:]], rows)
    assert inspected(granary, file)[0] == CLEAN
    assert inspected(granary, file, "--keep-totals")[0] == {key: 2 * value for key, value in CLEAN.items()}
    assert inspected(granary, file, "--where", "plan!=combined")[0] == CLEAN


def with_national_total(name):
    rows = []
    for north, south in zip(
        *([row for row in ROWS if row[1] == region] for region in ("Northvale", "Southmere")), strict=False
    ):
        rows += [north, south, [north[0], name, north[2], north[3] + south[3], north[4] + south[4]]]
    return rows


def test_a_total_is_found_through_coarse_rounding(granary):
    def read(digits):
        rows = [
            [*row[:3], round(row[3] / 1e6, 1), round(row[4] / 1e6, digits)] for row in with_national_total("Canada")
        ]
        return granary.json("inspect", write(granary, [*HEADER[:3], "liability ($m)", "indemnity ($m)"], rows))

    assert read(2)["regions"] == ["Northvale", "Southmere"]
    assert "'Canada'" in read(1)["warnings"][0]


def test_a_total_with_a_blank_name_does_not_take_the_name_above(granary):
    file = write(granary, HEADER, with_national_total(""))
    assert inspected(granary, file, *way_out(granary.rejects("inspect", file), "--where"))[0] == CLEAN


def test_a_triangle_that_gives_its_liability_once(granary):
    rows = [[*row[:3], row[3] * (lag == 1), row[4] * lag / 4, lag] for row in ROWS for lag in (1, 2, 4)]
    file = write(granary, [*HEADER, "lag"], rows)
    assert inspected(granary, file, *way_out(granary.rejects("inspect", file), "--repeated-rows"))[0] == CLEAN


def test_increments_by_lag_are_asked_about(granary):
    rows = [[*row[:4], part, lag] for row in ROWS for lag, part in enumerate((row[4] - 300, 200, 100))]
    file = write(granary, [*HEADER, "Development lag"], rows)
    assert "--repeated-rows one-liability" in granary.rejects("inspect", file)
    assert inspected(granary, file, "--repeated-rows", "one-liability")[0] == CLEAN
    assert (
        inspected(granary, file, "--repeated-rows", "add")[0][2008, "Northvale", "Barley", "liability"] == 3 * 1036000
    )


def test_the_other_ways_out(granary):
    file = write(granary, HEADER, [[*row[:3], f"{row[3] // 10000}.000", row[4] // 10] for row in ROWS], delimiter=";")
    assert "--decimal comma" in granary.rejects("inspect", file)
    assert inspected(granary, file, "--decimal", "comma")[0][2008, "Northvale", "Barley", "liability"] == 103000
    file = write(granary, HEADER, [*ROWS, [2019, "East", "Rye", "x", "x"], [2019, "", "Rye", 5, 1]])
    words = way_out(granary.rejects("inspect", file), "--where")
    words += way_out(granary.rejects("inspect", file, *words), "--missing")
    assert inspected(granary, file, *words)[0] == CLEAN
    assert "the nearest is 'indemnity'" in granary.rejects(
        "inspect", TABLES / "clean.csv", "--column-unit", "indemnty=1000"
    )


def test_a_fault_in_a_reshaped_table_is_named_where_it_stands(granary, tmp_path):
    (tmp_path / "h.csv").write_text((TABLES / "years-across.csv").read_text().replace("1232000", "12k"))
    assert "h.csv:3: column 5 (2009): '12k'" in granary.rejects("inspect", "h.csv")


def test_inspect_shows_roles_years_and_other_tables(granary, tmp_path):
    shown = granary.run("inspect", TABLES / "unit-tsd.csv")
    assert shown.stderr == ""
    assert re.search(r"indemnity +Entschädigung \(Tsd. EUR\) +amount +EUR times 1,000 +its header", shown.stdout)
    assert re.search(r"2008 +4 +8,647,000 +472,800 +5.47%", shown.stdout)
    other = granary.json("inspect", TABLES / "fit-9999.csv", "-o", "tidy.csv")
    assert not other["history"] and [(c["kind"], c["missing"]) for c in other["columns"]] == [
        ("year", 0),
        ("number", 2),
    ]
    assert "1988,\n" in (tmp_path / "tidy.csv").read_text()
    assert "being read" in granary.rejects("inspect", "tidy.csv", "-o", "./tidy.csv")


def test_a_code_for_a_gap_is_not_fitted(granary):
    def fitted(name, *more):
        return granary.json("fit", TABLES / name, "--column", "tmax", "--families", "normal", "--bootstrap", 0, *more)

    found = fitted("fit-9999.csv")
    assert found["fits"] == fitted("fit-9999.clean.csv")["fits"] and "-9999" in found["warnings"][0]
    assert fitted("fit-9999.csv", "--missing", "none")["values"] == 40
    assert fitted("fit-9999.csv", "--where", "year!=1981")["values"] == 37


def test_rmas_claims_are_dated_by_their_year_of_loss(granary):
    stem = TABLES / "colsom-year-of-loss"
    rest = [
        "--weather",
        f"{stem}.weather.csv",
        "--places",
        f"{stem}.places.csv",
        "--column",
        "place=county_code",
        "--resamples",
        0,
    ]
    found, clean = (granary.json("rank", f"{stem}{ending}", *rest) for ending in (".txt", ".clean.csv"))
    assert found["digest"] == clean["digest"] and found["classes"] == clean["classes"]


def weather_fit(granary, stations, maxima, *more):
    summary = granary.json("weather", "fit", "--stations", stations, "--maxima", maxima, *more)
    return {key: value for key, value in summary.items() if key not in ("seconds", "warnings")}


@pytest.mark.parametrize("name", ["stations-dms.txt", "stations-ghcn.txt"])
def test_archives_lists_of_stations(granary, name):
    maxima = TABLES / "stations.maxima.csv"
    assert weather_fit(granary, TABLES / name, maxima) == weather_fit(granary, clean_twin(name), maxima)


def test_weather_records_in_other_shapes(granary, tmp_path):
    stations, name = TABLES / "stations-dms.clean.csv", "station-header-differs.csv"
    clean = weather_fit(granary, stations, clean_twin(name))
    assert weather_fit(granary, stations, TABLES / name, "--column", "station=STAID") == clean
    rows = list(csv.reader(clean_twin(name).read_text().splitlines()))[1:]
    long = [[*row[:2], element, value] for row in rows for element, value in (("TMAX", row[2]), ("TMIN", 3))]
    write(granary, ["year", "site code", "element", "value"], long)
    for choice in (["--where", "element=TMAX"], ["--column", "value=TMAX"]):
        assert weather_fit(granary, stations, "h.csv", "--column", "station=site code", *choice) == clean
    across = [[rows[at][1], *(row[2] for row in rows[at : at + 11])] for at in range(0, 55, 11)]
    assert weather_fit(granary, stations, write(granary, ["station", *range(2010, 2021)], across)) == clean


def test_ruin_takes_long_tables_and_says_what_it_leaves_out(granary, configs):
    header, *rows = csv.reader((configs / "data/synthetic-claims.csv").read_text().splitlines())

    def ruin(header, rows):
        return granary.json("ruin", write(granary, header, rows), "--premium", "4,4.4", "--capital", 3, "--paths", 500)

    rows = [row[:3] for row in rows]
    clean = ruin(header[:3], rows)
    long = [[row[0], header[line], row[line]] for row in rows for line in (1, 2)]
    assert ruin([header[0], "line", "paid"], long)["digest"] == clean["digest"]
    more = ruin(["", *header[:3], "hail", "Loss ratio"], [[i + 1, *row, "12k", 0.7] for i, row in enumerate(rows)])
    assert more["digest"] == clean["digest"]
    assert "left out hail" in more["warnings"][0] and "left out Loss ratio" in more["warnings"][1]


def test_index_takes_a_sheet_for_each_region_and_knows_the_codes(granary, configs, tmp_path):
    rows = list(csv.DictReader((configs / "data/synthetic-rain-yield.csv").read_text().splitlines()))
    region, year, index, crop = rows[0]
    book = openpyxl.Workbook()
    for name in dict.fromkeys(row[region] for row in rows):
        sheet = book.create_sheet(name)
        for cells in [
            [year, index, crop],
            *([row[year], row[index], row[crop]] for row in rows if row[region] == name),
            [2100, -999, 5],
        ]:
            sheet.append(cells)
    book.save(tmp_path / "book.xlsx")
    rest = ["--index", index, "--yield", crop, "--paths", 500]
    found = granary.json("index", "book.xlsx", "--region", "@sheet", *rest)
    assert (
        found["digest"]
        == granary.json("index", configs / "data/synthetic-rain-yield.csv", "--region", region, *rest)["digest"]
    )
    assert "-999" in found["warnings"][0]
