"""An option or a column that has no effect draws a warning, and the command still runs."""

import openpyxl
import pytest

GIVEN = ("--model", "brown-resnick", "--range", 100, "--smooth", 1, "--return-period", 10, "--paths", 100)


def warns(granary, words, *arguments):
    return any(words in warning for warning in granary.json(*arguments)["warnings"])


@pytest.mark.parametrize(
    ("option", "words"),
    [(("--keep-totals",), "--keep-totals has no effect"), (("--column-unit", "motr=1000"), "the nearest is 'motor'")],
)
def test_inspecting_a_table_that_is_no_history(granary, configs, option, words):
    table = configs / "data/synthetic-claims.csv"
    assert warns(granary, words, "inspect", table, *option)
    assert not warns(granary, words, "inspect", table)


def test_a_column_that_only_a_later_sheet_has(granary):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, extra in (("North", []), ("South", ["fees"])):
        sheet = book.create_sheet(name)
        sheet.append(["year", "rain", "yield", *extra])
        for year in range(30):
            sheet.append(
                [1990 + year, 300 + year * 37 % 101, 2 + (year * 37 % 101 + year * 11 % 31) / 100, *[5] * len(extra)]
            )
    book.save(granary.folder / "book.xlsx")
    assert warns(granary, "left out 'fees'", "fit", "book.xlsx#*", "--column", "rain", "--bootstrap", 0)


@pytest.mark.parametrize(
    ("option", "words"), [(("--catalogue", 10), "no catalogue is kept"), (("--first-year", 1990), "no record")]
)
def test_weather_events_of_a_given_model(granary, configs, option, words):
    call = ("weather", "events", "--stations", configs / "weather/stations.csv", *GIVEN)
    assert warns(granary, words, *call, *option)
    assert not warns(granary, words, *call)


def test_columns_named_beside_a_stored_weather_fit(granary, configs):
    granary.run("weather", "fit", configs / "weather.toml", "-o", "fit.h5", "--no-report")
    call = ("weather", "events", "--fit", "fit.h5", "--return-period", 10, "--paths", 100)
    assert warns(granary, "--column has no effect", *call, "--column", "station=name")


def test_a_search_beside_a_given_split(granary, synthetic_history):
    granary.run("segregate", "--history", synthetic_history, "--export", "split.csv")
    call = ("segregate", "--history", synthetic_history, "--split", "split.csv")
    assert warns(granary, "no effect with --split", *call, "--generations", 5)


def test_a_study_to_write_when_no_design_is_chosen(granary, configs):
    design = ("--attachment", 0.2, "--width", 0.01, "--placed", 1, "--paths", 500)
    call = ("optimize", configs / "canada.toml", "--model", 2, "--survival", 0.99, *design)
    assert warns(granary, "best.toml is not written", *call, "--write-study", "best.toml")
    assert not (granary.folder / "best.toml").exists()
