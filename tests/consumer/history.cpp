// Takes a loss history in memory to a report. Standard input gives its rows: year, region, crop, liability, premium
// and indemnity, between tabs.
#include <fstream>
#include <granary/pool.hpp>
#include <granary/report.hpp>
#include <iostream>

namespace {

granary::Data history_from(std::istream& input) {
  std::vector<double> years, liabilities, premiums, indemnities;
  std::vector<std::string> regions, crops;
  for (double year = 0; input >> year;) {
    years.push_back(year);
    std::getline(input >> std::ws, regions.emplace_back(), '\t');
    std::getline(input, crops.emplace_back(), '\t');
    input >> liabilities.emplace_back() >> premiums.emplace_back() >> indemnities.emplace_back();
  }
  return granary::Data::from_columns("my history", {{"year", years},
                                                    {"region", regions},
                                                    {"crop", crops},
                                                    {"liability", liabilities},
                                                    {"premium", premiums},
                                                    {"indemnity", indemnities}});
}

}  // namespace

int main() {
  try {
    granary::RunOptions options;
    options.history = {history_from(std::cin)};
    options.paths = 2000;
    options.set = {"simulation.pricing_draws=4096"};
    const granary::Result result = granary::run_study(options);
    std::ofstream("report.html") << granary::report_page(result);
    std::cout << result.text("digest") << "\n";
  } catch (const std::exception& error) {
    std::cerr << error.what() << "\n";
    return 1;
  }
}
