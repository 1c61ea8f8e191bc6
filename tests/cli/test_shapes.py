"""One history, written in seeded random mixtures of the shapes that actuaries keep, must read back the same."""

import csv
import io
import random
from collections import defaultdict

import openpyxl
import pytest
from test_misreads import inspected

# Each unit as it is written after a header, with its multiplier.
UNITS = {
    "": 1,
    "($)": 1,
    "($000)": 1e3,
    "(Tsd. EUR)": 1e3,
    "(₹ lakh)": 1e5,
    "(万元)": 1e4,
    "[10^6]": 1e6,
    "in millions": 1e6,
}
YEAR_STYLES = ["{0}", "{0}", "{0}/{2:02}", "FY{1:02}", "{1:02}/{2:02}", "Kharif {0}"]


def invent_history(draw):
    """{(region, crop, year): (liability, premium, indemnity)}"""
    first = draw.randrange(1990, 2012)
    years = range(first, first + draw.randrange(6, 12))
    regions = draw.sample(["Northvale", "Southmere", "Québec", "East Moor", "Westby"], draw.randrange(2, 6))
    crops = draw.sample(["Barley", "Canola", "Oats", "Wheat, durum"], draw.randrange(2, 5))
    history = {}
    for key in ((region, crop, year) for region in regions for crop in crops for year in years):
        liability = 1000 * draw.randrange(500, 9000)
        indemnity = 0 if draw.random() < 0.1 else draw.randrange(1, liability // 5)
        history[key] = (liability, draw.randrange(liability // 20, liability // 5), indemnity)
    return history


def with_total(history, position, name, parts):
    """Adds a region (position 0) or a crop (1) that is the sum of some others."""
    sums = defaultdict(lambda: (0, 0, 0))
    for key, amounts in history.items():
        if key[position] in parts:
            total = (*key[:position], name, *key[position + 1 :])
            sums[total] = tuple(map(sum, zip(sums[total], amounts, strict=False)))
    return history | sums


def with_totals(history, draw):
    for position, whole, part in ((0, "Dominion", "Prairies"), (1, "Field crops", "Grains")):
        names = sorted({key[position] for key in history})
        if len(names) > 2 and draw.random() < 0.3:
            history = with_total(history, position, part, draw.sample(names, len(names) - 1))
        if draw.random() < 0.3:
            history = with_total(history, position, whole, names)
    return history


def choose_measures(draw):
    """[(name, unit, the value from a record's liability, premium and indemnity)]"""

    def amount(names, position):
        unit = draw.choice(list(UNITS))
        return draw.choice(names), unit, lambda record: record[position] / UNITS[unit]

    measures = [
        amount(["Liability", "Sum insured", "Versicherungssumme"], 0),
        amount(["Premium", "Gross premium"], 1),
        draw.choice(
            [
                amount(["Indemnity", "Claims paid", "Amount paid"], 2),
                amount(["Losses"], 2),
                ("Loss cost", "", lambda record: record[2] / record[0]),
                ("Loss", "(%)", lambda record: 100 * record[2] / record[0]),
                ("Loss ratio", "(%)", lambda record: 100 * record[2] / record[1]),
            ]
        ),
    ]
    if draw.random() < 0.3:
        measures.append(("Claims", "(number)", lambda record: record[2] // 9000))
    return draw.sample(measures, len(measures))


class Writer:
    """Lays a history out as header rows and body rows, whose first `keys` cells are labels."""

    def __init__(self, draw):
        self.draw = draw
        self.measures = choose_measures(draw)
        self.shape = draw.choice([self.tidy, self.long, self.years_across, self.years_and_measures_across])
        self.year_style = draw.choice(YEAR_STYLES)
        self.variant = draw.randrange(3)
        self.labels = [f"{name} {unit}".strip() for name, unit, _ in self.measures]

    def year(self, year):
        text = self.year_style.format(year, year % 100, (year + 1) % 100)
        return int(text) if text.isdigit() else text

    def values(self, record):
        return [value(record) for _, _, value in self.measures]

    def tidy(self, history, names):
        body = [[*key[:-1], self.year(key[-1]), *self.values(record)] for key, record in history.items()]
        if self.variant == 0:
            return [[*names, "Year", *self.labels]], body
        units = [""] * (len(names) + 1) + [unit for _, unit, _ in self.measures]
        return [[*names, "Year", *(name for name, _, _ in self.measures)], units], body

    def long(self, history, names):
        described = [[label] for label in self.labels]
        header = [*names, "Year", ["Item", "Measure", "Variable"][self.variant], "Value"]
        if self.variant == 1:
            described = [[name, unit.strip("()[]")] for name, unit, _ in self.measures]
            header.insert(-1, "Unit")
        body = [
            [*key[:-1], self.year(key[-1]), *words, value]
            for key, record in history.items()
            for words, value in zip(described, self.values(record), strict=False)
        ]
        return [header], body

    def by_series(self, history):
        series = defaultdict(list)
        for key, record in history.items():
            series[key[:-1]].append(self.values(record))
        return series, sorted({key[-1] for key in history})

    def years_across(self, history, names):
        series, years = self.by_series(history)
        body = [
            [*key, label, *values]
            for key, rows in series.items()
            for label, values in zip(self.labels, zip(*rows, strict=False), strict=False)
        ]
        header = [*names, "Measure", *map(self.year, years)]
        if self.variant == 0:
            return [[*header, "Total"]], [[*row, sum(row[-len(years) :])] for row in body]
        return [header], body

    def years_and_measures_across(self, history, names):
        series, years = self.by_series(history)
        blank = [""] * len(names)
        if self.variant == 0:
            top = [cell for label in self.labels for cell in [label] + [""] * (len(years) - 1)]
            body = [
                [*key, *(value for values in zip(*rows, strict=False) for value in values)]
                for key, rows in series.items()
            ]
            return [[*blank, *top], [*names, *years * len(self.labels)]], body
        body = [[*key, *(value for values in rows for value in values)] for key, rows in series.items()]
        if self.variant == 1:
            top = [cell for year in years for cell in [year] + [""] * (len(self.labels) - 1)]
            return [[*names, *top], [*blank, *self.labels * len(years)]], body
        return [[*names, *(f"{name} {year} {unit}".strip() for year in years for name, unit, _ in self.measures)]], body


def written_once(body, keys):
    rows = [list(row) for row in body]
    for row, earlier, own in zip(rows[1:], body, body[1:], strict=False):
        for column in range(keys):
            if earlier[: column + 1] == own[: column + 1]:
                row[column] = ""
    return rows


def as_text(rows, draw):
    delimiter = draw.choice(",;\t|")
    mark = "," if delimiter == ";" else "."
    zero = draw.choice(["0", "Nil"])

    def cell(value):
        return (f"{value:.12f}".replace(".", mark) if value else zero) if isinstance(value, float) else value

    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([map(cell, row) for row in rows])
    return text.getvalue().encode(draw.choice(["utf-8", "utf-8-sig", "utf-16"]))


def merge_blanks(sheet, first_row, count, keys):
    for column in range(1, keys + 1):
        starts = [row for row in range(first_row, first_row + count) if sheet.cell(row, column).value]
        for start, end in zip(starts, [*starts[1:], first_row + count], strict=False):
            sheet.merge_cells(start_row=start, end_row=end - 1, start_column=column, end_column=column)


def write_history(history, draw, folder):
    """Returns the arguments that read it."""
    writer = Writer(draw)
    store = draw.choice(["text", "text", "workbook", "sheets", "files"])
    once, merged = draw.random() < 0.5, draw.random() < 0.5
    title = draw.choice([[], [["Crop insurance experience"], []], [["Table 4"], ["Made-up figures"]]])
    foot = draw.choice([[], [[], ["Source: made up"]], [["Footnotes:"], [1, 'The class "Barley, feed" was revised.']]])
    names = ["Crop"] if store in ("sheets", "files") else ["Province", "Crop"]
    parts = defaultdict(dict)
    for key, record in history.items():
        parts[key[0] if len(names) == 1 else "history"][key[2 - len(names) :]] = record
    book = openpyxl.Workbook()
    for name, part in parts.items():
        header, body = writer.shape(part, names)
        rows = [*title, *header, *(written_once(body, len(names)) if once else body), *foot]
        if store in ("text", "files"):
            (folder / f"{name}.csv").write_bytes(as_text(rows, draw))
            continue
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
        if once and merged:
            merge_blanks(sheet, len(title) + len(header) + 1, len(body), len(names))
    if store in ("text", "files"):
        return [f"{name}.csv" for name in parts] + (["--column", "region=@file"] if store == "files" else [])
    book.save(folder / "book.xlsx")
    return ["book.xlsx"] + (["--column", "region=@sheet"] if store == "sheets" else [])


def check_seed(granary, seed):
    draw = random.Random(seed)
    history = invent_history(draw)
    arguments = write_history(with_totals(history, draw), draw, granary.folder)
    expected = {}
    for (region, crop, year), (liability, _, indemnity) in history.items():
        expected |= {(year, region, crop, "liability"): liability, (year, region, crop, "indemnity"): indemnity}
    assert inspected(granary, *arguments)[0] == pytest.approx(expected, rel=1e-9, abs=1e-4)


@pytest.mark.parametrize("seed", range(70, 190))
def test_any_mixture_of_shapes_reads_back_the_same(granary, seed):
    check_seed(granary, seed)
