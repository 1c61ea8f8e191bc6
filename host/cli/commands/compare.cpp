#include "host/pool/runs/compare.hpp"

#include "host/base/core/words.hpp"
#include "host/base/results/json.hpp"
#include "host/cli/output.hpp"

namespace granary::cli {
namespace {

using compare::Verdict;

struct CompareArguments {
  std::filesystem::path first;
  std::filesystem::path second;
  bool json = false;
};

std::string verdict_sentence(const compare::Comparison& found) {
  if (found.verdict == Verdict::identical) return "The results are identical.\n";
  const char* opening =
      found.verdict == Verdict::different ? "The results are different" : "The results agree within sampling error";
  if (found.differences.empty()) return fmt::format("{}.\n", opening);
  return fmt::format("{}. The largest of {} gaps is {:.1f} standard errors; chance allows {:.1f}.\n", opening,
                     found.differences.size(), found.differences.front().errors, found.limit);
}

void compare_files(const CompareArguments& arguments) {
  const compare::Comparison found =
      compare::compare_results(read_result(arguments.first), read_result(arguments.second));
  const std::array verdicts{"identical", "within sampling error", "different"};
  Json summary{{"verdict", verdicts.at(static_cast<int>(found.verdict))},
               {"causes", found.causes},
               {"compared", found.differences.size()},
               {"limit", found.limit},
               {"differences", Json::array()}};
  std::string text = verdict_sentence(found);
  for (const std::string& cause : found.causes) text += "  " + cause + "\n";
  std::vector<std::vector<std::string>> rows{{"Quantity", "Of", "First", "Second", "Standard errors"}};
  for (const compare::Difference& gap : found.differences) {
    if (gap.errors == 0 || rows.size() > (gap.errors > found.limit ? 30 : 5)) break;
    summary["differences"].push_back({{"quantity", gap.quantity},
                                      {"where", gap.where},
                                      {"first", gap.first},
                                      {"second", gap.second},
                                      {"standard_errors", gap.errors}});
    rows.push_back({gap.quantity, gap.where, format_number(gap.first, 6), format_number(gap.second, 6),
                    fmt::format("{:.1f}", gap.errors)});
  }
  print(arguments.json, summary, rows.size() > 1 ? text + "\n" + format_table(rows, 2) : text);
}

}  // namespace

void add_compare(Command program) {
  Command command =
      program.subcommand("compare", "Say whether two results are identical, agree within sampling error, or differ",
                         "granary compare cpu.h5 gpu.h5");
  CompareArguments& arguments = command.action(compare_files);
  command.option("first", "RESULT.h5", arguments.first, "One result").required();
  command.option("second", "RESULT.h5", arguments.second, "The other").required();
  command.flag("--json", arguments.json, "Print one JSON object in place of text");
}

}  // namespace granary::cli
