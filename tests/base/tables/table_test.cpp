#include <cmath>

#include "host/base/tables/csv.hpp"
#include "host/base/tables/numerals.hpp"
#include "host/base/tables/table_shapes.hpp"
#include "host/base/tables/text.hpp"
#include "tests/support/property.hpp"
#include "tests/support/support.hpp"

namespace granary {
namespace {

using Doubles = std::vector<double>;
using Names = std::vector<std::string>;
using test::mentions;
using test::rejection;

struct Tables : testing::Test {
  Grid grid(const std::string& bytes) { return parse_grids(bytes, "t.csv", {}, notes).at(0); }
  Table table(const std::string& bytes) { return {grid(bytes), notes}; }
  Doubles column(const std::string& bytes, const std::string& name = "x") {
    const Table read = table(bytes);
    return read.numbers(read.column(name), Missing::refused);
  }
  std::string refusal(const std::string& bytes) {
    return rejection([&] { column(bytes); });
  }
  Notes notes;
};

TEST(Numerals, AreReadAsPeopleWriteThem) {
  for (const auto& [text, value] : std::vector<std::pair<const char*, double>>{{"1,234,567.5", 1234567.5},
                                                                               {"12,34,567", 1234567},
                                                                               {"1'234", 1234},
                                                                               {"$1,200", 1200},
                                                                               {"-$3", -3},
                                                                               {"$-3", -3},
                                                                               {"($1,200.50)", -1200.5},
                                                                               {"$ (7)", -7},
                                                                               {"12.3%", 0.123},
                                                                               {"(5%)", -0.05},
                                                                               {"12-", -12},
                                                                               {"\u22124", -4},
                                                                               {"+.5", 0.5},
                                                                               {"1.2E+3", 1200},
                                                                               {"USD 9", 9},
                                                                               {"$ -", 0},
                                                                               {"1\u202F234", 1234}})
    EXPECT_EQ(parse_number(text, '.').value_or(Numeral{NAN}).value, value) << text;
  EXPECT_EQ(parse_number("1.234,5 €", ',')->value, 1234.5);
  for (const char* text : {"", "1,23", "1,2345", "0,123", "1.2.3", "1 2", "12k", "inf", "nan", "1e999", "--1", "0x10",
                           "(-1)", "1,234 567", "2013-14", "<5", "$", "1-2"})
    EXPECT_FALSE(parse_number(text, '.')) << text;
}

TEST(Dates, AreReadAsPeopleWriteThem) {
  for (const char* text : {"2013-07-31", "2013/7/31", "20130731", "31.07.2013", "7/31/13", "31-Jul-13", "31JUL2013",
                           "Wednesday, July 31st, 2013", "2013-07-31T23:59:00+02:00", "7/31/2013 1:05 PM"})
    EXPECT_EQ(parse_date(text, DateOrder::day_first), (Date{2013, 7, 31})) << text;
  for (const char* text : {"2013-07", "Jul 2013", "07/2013", "2013M07", "2013-Q3", "Q3 2013", "201307", "Jul-13"})
    EXPECT_EQ(parse_date(text, DateOrder::day_first), (Date{2013, 7, 1})) << text;
  for (const char* text : {"2013-02-29", "2013-13-01", "13/13/2013", "2013-Q5", "soon", "41486"})
    EXPECT_FALSE(parse_date(text, DateOrder::day_first)) << text;
  for (const char* text : {"1999", "1999.0", "1,999", "1999/00", "1999-2000", "1999\u201300", "FY1999"})
    EXPECT_EQ(parse_year(text), 1999) << text;
  EXPECT_FALSE(parse_year("1999-2004"));
  EXPECT_EQ((Date{2000, 3, 1}).days(), 11017);
}

TEST_F(Tables, TheOrderOfDayAndMonthComesFromTheColumn) {
  EXPECT_EQ(table("d,x\n01/02/2013,1\n13/02/2013,1\n").dates(0)[0], (Date{2013, 2, 1}));
  EXPECT_EQ(table("d,x\n01/02/2013,1\n02/13/2013,1\n").dates(0)[0], (Date{2013, 1, 2}));
  EXPECT_TRUE(mentions(rejection([&] { (void)table("d,x\n01/02/2013,1\n").dates(0); }),
                       {"t.csv:2: column 1", "day or the month"}));
  EXPECT_TRUE(
      mentions(rejection([&] { (void)table("d,x\n13/02/2013,1\n02/13/2013,1\n").dates(0); }), {"t.csv:3", "line 2"}));
  EXPECT_EQ(table("d,x\n2011-11,1\n2011-12,1\n").dates(0)[1], (Date{2011, 12, 1}));
  EXPECT_EQ(table("d,x\n2011-12,1\n2012-13,1\n").dates(0)[0], (Date{2011, 1, 1}));
}

TEST_F(Tables, TheDecimalMarkComesFromTheFile) {
  EXPECT_EQ(column("a;x\nu;1.234\nv;2,5\n"), (Doubles{1234, 2.5}));
  EXPECT_EQ(column("a;x\n0,5;1,234\n"), (Doubles{1.234}));
  EXPECT_EQ(column("a,x\nu,\"1,234\"\n"), (Doubles{1234}));
  EXPECT_EQ(column("x\n1,5\n2,25\n"), (Doubles{1.5, 2.25}));
  EXPECT_TRUE(mentions(refusal("a;x\nu;1.234\n"), {"t.csv:2: column 2 (x)", "decimals or thousands"}));
  EXPECT_TRUE(mentions(refusal("a;x\nu;1.5\nv;2,5\n"), {"t.csv:3", "decimal comma"}));
}

TEST_F(Tables, FaultsAreNamedWithTheirPlace) {
  EXPECT_TRUE(mentions(refusal("a,x\n\"two\nlines\",1\nv,12k\n"), {"t.csv:4: column 2 (x)", "'12k' is not a number"}));
  EXPECT_TRUE(mentions(refusal("a,x\nu,oops\nv,1\nw,2\n"), {"t.csv:2", "'oops'"}));
  EXPECT_TRUE(mentions(refusal("a,x\nu,1\nv,\nw,2\n"), {"t.csv:3", "empty"}));
  EXPECT_TRUE(mentions(refusal("a,x\nu,1\nv,1,234\n"), {"t.csv:3", "3 cells"}));
  EXPECT_TRUE(mentions(refusal("a,x\nu,1\n\"v,2\nw,3\n"), {"t.csv:3: column 1", "never closed"}));
  EXPECT_TRUE(mentions(refusal("a,x\nu,$1\nv,€2\n"), {"t.csv:3", "unit"}));
  EXPECT_TRUE(mentions(refusal("a,x\nu,12\nv,12%\n"), {"t.csv:3", "unit"}));
  EXPECT_TRUE(mentions(refusal("x,x\n1,2\n"), {"columns 1", "and 2"}));
  EXPECT_TRUE(mentions(refusal("a,x\n"), {"no rows"}));
  EXPECT_TRUE(mentions(refusal("a,x\né,1\n\xE9,2\n"), {"t.csv:3", "not UTF-8"}));
}

TEST_F(Tables, TitlesRemarksAndTotalsAreNotData) {
  for (const char* text :
       {"Claims, by region and year\n\nRun:,today\na,b,x\n,,($)\nu,p,1\n,,\nv,p,2\nSource: ours, 2013\n",
        "a,b,x\nu,p,1\nv,p,2\nTotal,,3\n", "a,b,x\nu,p,1\nu Total,,1\nv,p,2\nv Total,,2\nGrand Total,,3\n",
        "a,b,x\nTOTAL,,3\nu,p,1\nv,p,2\n", "a,b,x\nu,p,1\nv,p,2\n,,3\n", "a,b,x\nu,p,1\nu,q,2\nu,Total,3\n",
        "a,b,x\nu,p,1\na,b,x\nv,p,2\n", "sep=;\na;x\nu;1\nv;2\n", "a   x\nu   1\nv   2\n"})
    EXPECT_EQ(column(text), (Doubles{1, 2})) << text;
  EXPECT_EQ(column("a,kind,x\nu,Partial,1\nv,Total,7\nw,Total loss,9\n"), (Doubles{1, 7, 9}));
  EXPECT_EQ(column("1.5\n2.5\n", "1"), (Doubles{1.5, 2.5}));
}

TEST_F(Tables, ColumnsMatchBySynonymOrByChoice) {
  const Table read = table("State,County,Sum_Insured (USD)\nIA,7,1\nia ,7,2\nIA,9,3\n");
  EXPECT_EQ(read.role_column({"liability", {"sum insured"}}), 2U);
  const Labels keys = read.labels(read.key_columns({"region", {}}, ColumnChoices({"region=state,county"}, {"region"})));
  EXPECT_EQ(keys.names, (Names{"IA/7", "IA/9"}));
  EXPECT_EQ(keys.index, (std::vector<std::uint32_t>{0, 0, 1}));
  EXPECT_TRUE(mentions(rejection([&] { (void)read.column("Conty"); }), {"nearest is 'County'"}));
  EXPECT_TRUE(mentions(rejection([] { ColumnChoices({"regoin=a"}, {"year", "region"}); }), {"nearest is 'region'"}));
}

TEST_F(Tables, MatricesTakeAnyCornerOrderOrTriangle) {
  for (const char* text : {"s,a,b\na,1,.5\nb,.25,1\n", ",a,b\nb,.25,1\na,1,.5\n", "a,b\na,1\nb,.25,1\n",
                           "Title\n;a;b\nA;1;\nB;0,25;1\n"}) {
    const LabelledMatrix matrix = labelled_matrix(grid(text), notes);
    EXPECT_EQ(matrix.labels, (Names{"a", "b"})) << text;
    EXPECT_EQ(matrix.at(1, 0), 0.25) << text;
  }
  EXPECT_TRUE(mentions(rejection([&] { labelled_matrix(grid(",a,b\na,1,0\nc,0,1\n"), notes); }), {"t.csv:3", "'c'"}));
}

std::string written_with(long cents, const std::string& separator, char mark, bool brackets) {
  std::string digits = std::to_string(std::abs(cents) / 100);
  for (auto at = std::ssize(digits) - 3; at > 0; at -= 3) digits.insert(at, separator);
  digits += fmt::format("{}{:02}", mark, std::abs(cents) % 100);
  return cents >= 0 ? digits : brackets ? "(" + digits + ")" : "-" + digits;
}

TEST_F(Tables, AnyDialectGivesTheCleanFilesNumbers) {
  EXPECT_TRUE(test::holds([&] {
    const auto cents =
        *rc::gen::nonEmpty(rc::gen::container<std::vector<long>>(rc::gen::inRange(-99999999999L, 99999999999L)));
    const char delimiter = *rc::gen::element(',', ';', '\t', '|');
    const char mark = *rc::gen::element('.', ',');
    const std::string separator = *rc::gen::element<std::string>("", " ", "'", "\u00A0", mark == '.' ? "," : ".");
    const std::string sign = *rc::gen::element<std::string>("", "$", "€ ");
    const std::string end = *rc::gen::element<std::string>("\n", "\r\n", "\r", "\n\n");
    const bool brackets = *rc::gen::arbitrary<bool>();
    std::string text =
        *rc::gen::element<std::string>("", "\xEF\xBB\xBF", "A title" + end) + "name" + delimiter + " X " + end;
    Doubles expected;
    for (const long amount : cents) {
      const std::string cell = sign + written_with(amount, separator, mark, brackets);
      text +=
          fmt::format("row{}{}{}", delimiter, cell.find(delimiter) == std::string::npos ? cell : '"' + cell + '"', end);
      expected.push_back(amount / 100.0);
    }
    RC_ASSERT(column(text) == expected);
  }));
}

TEST_F(Tables, WrittenTextAndNumbersReadBackTheSame) {
  EXPECT_TRUE(test::holds([&] {
    const std::string name(
        trim(*rc::gen::container<std::string>(rc::gen::elementOf(std::string("=+-@'\" ,;|\t\nab1")))));
    const double value = *rc::gen::arbitrary<double>();
    CsvWriter csv({"name", "x"});
    csv.text("first").number(0.5).end_row();
    csv.text(name).number(value).end_row();
    const Grid read = grid(csv.str());
    RC_ASSERT(std::string(read.cell(2, 0)) == name);
    RC_ASSERT(parse_number(read.cell(2, 1), '.')->value == value);
  }));
  EXPECT_EQ(CsvWriter({"=1+1", "@a", "b"}).str(), "'=1+1,'@a,b\n");
}

}  // namespace
}  // namespace granary
