#include "host/base/results/export.hpp"
#include "host/api/command.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/files.hpp"
#include "host/base/core/words.hpp"
#include "host/base/results/changes.hpp"

namespace granary::api {
namespace {

struct ExportOptions {
  std::vector<std::filesystem::path> results;
  std::filesystem::path output;
  std::filesystem::path folder;
  std::vector<std::string> only;
  bool list = false;
};

void declare_export(OptionList& list, ExportOptions& options) {
  list.add("results", "RESULT.h5", options.results, "Results of any command").required();
  list.add("-o,--output", "FILE.csv", options.output, "Write here, one value a row, and not to standard output");
  list.add("--folder", "FOLDER", options.folder, "Write a table for each set of dimensions, one array a column");
  list.add("--only", "NAME[,NAME]", options.only, "Just these arrays or groups").with_commas();
  list.flag("--list", options.list, "List the arrays, with their dimensions and meanings");
}

std::string list_variables(const std::vector<report::Variable>& variables) {
  std::vector<std::vector<std::string>> rows{{"Array", "Dimensions", "Units", "Meaning"}};
  for (const report::Variable& variable : variables)
    rows.push_back(
        {variable.path(), join(variable.array->dimensions), variable.array->units, variable.array->description});
  return format_table(rows, 4);
}

// Returns the names of the files.
std::string write_folder(const std::filesystem::path& folder, const std::vector<report::Variable>& variables) {
  const auto files = report::wide_csvs(variables);
  std::error_code error;
  std::filesystem::create_directory(folder, error);
  if (error) reject("--folder {}: cannot be made: {}", folder.string(), error.message());
  for (const auto& [name, csv] : files) check_writable(folder / name, csv.size());
  std::string written;
  for (const auto& [name, csv] : files) {
    write_atomically(folder / name, csv);
    written += (folder / name).string() + "\n";
  }
  return written;
}

std::string perform_export(const ExportOptions& options, Call& call) {
  if (options.list + !options.output.empty() + !options.folder.empty() > 1)
    reject("give just one of -o, --folder and --list");
  if (!options.output.empty() && options.output.extension() != ".csv")
    reject("-o {}: the export is CSV; give it a name that ends in .csv, or use --folder", options.output.string());
  std::list<Result> results;
  std::vector<report::Variable> variables;
  for (const std::filesystem::path& file : options.results) {
    const std::string label = options.results.size() > 1 ? file.string() : "";
    for (report::Variable& variable :
         report::variables_of(results.emplace_back(read_result(file, call.notes())), label))
      variables.push_back(std::move(variable));
  }
  variables = report::select(variables, options.only);
  if (options.list) return list_variables(variables);
  if (!options.folder.empty()) return write_folder(options.folder, variables);
  std::string csv = report::long_csv(variables);
  if (options.output.empty()) return csv;
  check_writable(options.output, csv.size());
  write_atomically(options.output, csv);
  return {};
}

}  // namespace

void add_export(Commands& commands) {
  commands.add(
      {"export", "Write a result's arrays as tidy CSV", "granary export canada.h5 --only survival -o survival.csv"},
      declare_export, perform_export);
}

}  // namespace granary::api
