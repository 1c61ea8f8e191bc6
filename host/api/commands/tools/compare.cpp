#include "host/pool/runs/compare.hpp"
#include "granary/report.hpp"
#include "host/api/command.hpp"
#include "host/base/core/invariant.hpp"
#include "host/base/results/changes.hpp"
#include "host/base/results/columns.hpp"
#include "host/base/results/json.hpp"

namespace granary::api {
namespace {

struct CompareOptions {
  std::filesystem::path first;
  std::filesystem::path second;
};

void declare_compare(OptionList& list, CompareOptions& options) {
  list.add("first", "RESULT.h5", options.first, "One result").required();
  list.add("second", "RESULT.h5", options.second, "The other").required();
}

const char* word_for(compare::Verdict verdict) {
  switch (verdict) {
    case compare::Verdict::identical:
      return "identical";
    case compare::Verdict::within_sampling_error:
      return "within sampling error";
    case compare::Verdict::different:
      return "different";
  }
  unreachable();
}

// It lists the 30 largest gaps that are beyond chance, or else the largest 5.
Result describe_comparison(const compare::Comparison& found) {
  Columns columns({"difference"});
  std::size_t listed = 0;
  for (const compare::Difference& gap : found.differences) {
    if (gap.errors == 0 || listed >= (gap.errors > found.limit ? 30 : 5)) break;
    columns.put("quantity", gap.quantity, "what is compared");
    columns.put("where", gap.where, "the model or cell");
    columns.put("first", gap.first, "its value in the first result");
    columns.put("second", gap.second, "its value in the second");
    columns.put("standard_errors", gap.errors, "the gap, in combined standard errors");
    ++listed;
  }
  Result result("comparison");
  result.set("verdict", word_for(found.verdict));
  result.set("compared", std::uint64_t{found.differences.size()});
  result.set("limit", found.limit);
  result.add_dimension("cause", found.causes, "how the inputs, builds and devices differ");
  result.add_index("difference", listed, 1);
  columns.add_to(result);
  set_summary(result, {{"verdict", word_for(found.verdict)},
                       {"causes", found.causes},
                       {"compared", found.differences.size()},
                       {"limit", found.limit},
                       {"differences", json_rows(result, "difference")}});
  return result;
}

Result perform_compare(const CompareOptions& options, Call& call) {
  const Result first = read_result(options.first, call.notes());
  return compare_results(first, read_result(options.second, call.notes()));
}

}  // namespace

void add_compare(Commands& commands) {
  commands.add({"compare", "Say whether two results are identical, agree within sampling error, or differ",
                "granary compare cpu.h5 gpu.h5"},
               declare_compare, perform_compare);
}

}  // namespace granary::api

granary::Result granary::compare_results(const Result& first, const Result& second) {
  return api::describe_comparison(compare::compare(first, second));
}
