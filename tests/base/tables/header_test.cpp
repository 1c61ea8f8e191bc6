#include <cmath>

#include "host/base/tables/numerals.hpp"
#include "host/base/tables/tidy.hpp"
#include "tests/support/support.hpp"

namespace granary {
namespace {

TEST(Units, MultipliersAreKnownInManyMarkets) {
  for (const auto& [header, scale] : std::vector<std::pair<const char*, double>>{
           {"Liability ($000)", 1e3},    {"Liability ('000s)", 1e3},
           {"Liability (x 1,000)", 1e3}, {"liability_musd", 1e6},
           {"Liability, US$ m", 1e6},    {"Liability in thousands", 1e3},
           {"Summe (TEUR)", 1e3},        {"Summe (T€)", 1e3},
           {"Summe (Mrd. €)", 1e9},      {"Capital (k€)", 1e3},
           {"Valor (R$ mil)", 1e3},      {"Suma (miles de millones de pesos)", 1e9},
           {"Claims (Rs. crore)", 1e7},  {"Claims (in lakhs)", 1e5},
           {"保险金额(万元)", 1e4},      {"保险金额(亿元)", 1e8},
           {"共済金(百万円)", 1e6},      {"Sum (10,000 yuan)", 1e4},
           {"Sum (10⁴ yuan)", 1e4},      {"Sum (100 million)", 1e8},
           {"Сумма (тыс. руб.)", 1e3},   {"Sum (25 million)", 25e6},
           {"Sum (x 2,500)", 2500},      {"Loss (%)", 1e-2},
           {"loss_pct", 1e-2},           {"Loss cost (per $100)", 1e-2},
           {"Rate (per mille)", 1e-3},   {"Loss (per cent)", 1e-2},
           {"Liability (2020 $m)", 1e6}}) {
    EXPECT_DOUBLE_EQ(parse_unit(header).scale.value_or(0), scale) << header;
    EXPECT_EQ(parse_unit(header).unknown, "") << header;
  }
  for (const char* header :
       {"Liability", "Liability ($)", "Liability (100%)", "Liability (2000 dollars)", "Claims (1)", "layer 10"})
    EXPECT_FALSE(parse_unit(header).scale) << header;
  EXPECT_EQ(parse_unit("Liability ($ mil)").unknown, "mil");
}

TEST(Units, TellAmountsFromRatesAndCounts) {
  for (const char* header :
       {"Loss %", "Loss ratio", "burning cost", "Premium rate", "Schadenquote", "Loss (% of premium)"})
    EXPECT_EQ(parse_unit(header).kind, ColumnKind::rate) << header;
  for (const char* header : {"Number of claims", "Claims (no.)", "claim_count", "Exposure (ha)", "Loss ($/acre)"})
    EXPECT_EQ(parse_unit(header).kind, ColumnKind::count) << header;
  for (const char* header : {"Liability (100%)", "Area yield indemnity", "Premium (flat rate)"})
    EXPECT_FALSE(parse_unit(header).kind) << header;
  EXPECT_EQ(scale_in_title("Premiums and claims, in thousands of dollars"), 1e3);
  for (const char* title : {"Losses over 1 million", "Report: 1000", "Table 2 (m)"})
    EXPECT_FALSE(scale_in_title(title)) << title;
}

TEST(Years, MayHaveAMarkOrAWord) {
  for (const char* text :
       {"2008*", "2008 (p)", "2008P", "2008 provisional", "Rabi 2008-09", "FY08", "08/09", "2008年", "2008 (1)"})
    EXPECT_EQ(year_in_cell(text), 2008) << text;
  for (const char* text :
       {"2008-2012", "2008 to 2012", "before 2008", "2008 Total", "Jan 2008", "08/10", "2008.5", "08"})
    EXPECT_FALSE(year_in_cell(text)) << text;
}

TEST(Degrees, MayHaveMinutesSecondsAndHemispheres) {
  EXPECT_EQ(parse_degrees("+50:48:00"), 50.8);
  EXPECT_EQ(parse_degrees("-000:30:00"), -0.5);
  EXPECT_EQ(parse_degrees("8°42'00\"W"), -8.7);
  EXPECT_EQ(parse_degrees("33.25 S"), -33.25);
  for (const char* text : {"50.5", "50:61:00", "N", "1:2:3:4", "-5 S"}) EXPECT_FALSE(parse_degrees(text)) << text;
}

TEST(MissingCodes, AreToldFromValuesByTheOthers) {
  using Numbers = std::vector<double>;
  EXPECT_EQ(find_missing_codes(Numbers{20, -9999, 31, 999.9}, Codes::all), (Numbers{-9999, 999.9}));
  EXPECT_EQ(find_missing_codes(Numbers{0, -9999, 1e9}, Codes::large_negative), (Numbers{-9999}));
  EXPECT_TRUE(find_missing_codes(Numbers{-5000, -999, 999, 4000}, Codes::all).empty());
  EXPECT_TRUE(find_missing_codes(Numbers{-98, -99.9, -97}, Codes::large_negative).empty());
}

struct Layouts : testing::Test {
  Table tidy(const std::string& text, const ReadingOptions& reading = {}) {
    return read_tidy_table(Data::from_bytes("t.csv", text), TableNeeds::named({"x"}), reading, notes);
  }
  std::vector<double> amounts(const std::string& text) {
    const Table table = tidy(text);
    return table.amounts(table.column("x"));
  }
  Notes notes;
};

TEST_F(Layouts, AveragesRowNamesAndFootnotesAreNotData) {
  for (const char* text :
       {"year,x\n2001,1\n2002,2\n2003,6\nAverage,3\nSD,2.6\n", "a,x\nu,1\nv,2\nw,6\n3-year mean,3\n",
        "\"year\" \"x\"\n\"1\" 2001 1\n\"2\" 2002 2\n\"3\" 2003 6\n", "year;x\n1;2001;1\n2;2002;2\n3;2003;6\n",
        "year,x\n2001,1\n2002,2\n2003,6\nFootnotes:\n1,\"A \"b, c\" d\"\n2,Revised\n",
        "class,x\nLow,1\nHigh,2\nAverage,6\n", "state,year,x\nIA,2001,1\nND,2001,2\nSD,2001,6\n",
        "station,x\nIA01,1\nSD01,2\nSD02,6\n"})
    EXPECT_EQ(amounts(text), (std::vector<double>{1, 2, 6})) << text;
}

TEST_F(Layouts, UnitsComeFromTheHeaderARowOfTheirOwnOrTheTitle) {
  for (const char* text :
       {"a,x ($000)\nu,1\nv,2\n", "a,x\n,($000)\nu,1\nv,2\n", "a,x\n,Tsd. EUR\nu,1\nv,2\n",
        "a,x\nu,1\nv,2\nNote: amounts in thousands\n", "a,x,unit\nu,1,thousands\nv,2000,dollars\n",
        "Claims (in thousands)\n\na,x\nu,1\nv,2\n", ",$ thousands\na,x\nu,1\nv,2\n",
        "a,measure,scalar_factor,value\nu,x,thousands,1\nu,y,units,5\nv,x,thousands,2\nv,y,units,6\n"})
    EXPECT_EQ(amounts(text), (std::vector<double>{1000, 2000})) << text;
}

TEST_F(Layouts, OnlyLabelsThatAreWrittenOnceAreFilledDown) {
  for (const char* text : {"a,b,x\nu,p,1\n,q,2\nv,p,3\n,q,4\n", "a,b,x\nu,,\n,p,1\n,q,2\nv,,\n,p,3\n,q,4\n",
                           "a,b,x\nu,Total,3\n,p,1\n,q,2\nv,Total,7\n,p,3\n,q,4\n"})
    EXPECT_EQ(tidy(text).labels({0}).index, (std::vector<std::uint32_t>{0, 0, 1, 1})) << text;
  EXPECT_EQ(tidy("a,b,x\nu,p,1\n,q,2\nv,p,3\n,q,4\n", {.where = {"a=v"}}).numbers(2), (std::vector<double>{3, 4}));
  EXPECT_TRUE(test::mentions(test::rejection([&] { (void)tidy("a,b,x\nu,p,1\nu,q,2\n,p,3\nv,q,4\n").labels({0}); }),
                             {"t.csv:4", "empty"}));
}

TEST_F(Layouts, ATableInMemoryIsReshapedAsAFileIs) {
  const Data data = Data::from_columns("frame", {{"measure", std::vector<std::string>{"x", "y"}},
                                                 {"2001", std::vector<double>{1.234, 7}},
                                                 {"2002", std::vector<double>{2, 8}},
                                                 {"2003", std::vector<double>{3, 9}}});
  const Table table = read_tidy_table(data, TableNeeds::named({"x"}), {.decimal = "comma"}, notes);
  EXPECT_EQ(table.names(), (std::vector<std::string>{"year", "x", "y"}));
  EXPECT_EQ(table.numbers(1), (std::vector<double>{1.234, 2, 3}));
}

}  // namespace
}  // namespace granary
