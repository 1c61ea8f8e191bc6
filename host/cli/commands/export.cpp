#include "host/base/results/export.hpp"

#include "host/base/core/fail.hpp"
#include "host/base/core/files.hpp"
#include "host/base/core/words.hpp"
#include "host/cli/command.hpp"

namespace granary::cli {
namespace {

struct ExportArguments {
  std::vector<std::filesystem::path> results;
  std::filesystem::path output;
  std::filesystem::path folder;
  std::vector<std::string> only;
  bool list = false;
};

void list_variables(const std::vector<report::Variable>& variables) {
  std::vector<std::vector<std::string>> rows{{"Array", "Dimensions", "Units", "Meaning"}};
  for (const report::Variable& variable : variables)
    rows.push_back(
        {variable.path(), join(variable.array->dimensions), variable.array->units, variable.array->description});
  fmt::print("{}", format_table(rows, 4));
}

void write_folder(const std::filesystem::path& folder, const std::vector<report::Variable>& variables) {
  const auto files = report::wide_csvs(variables);
  std::error_code error;
  std::filesystem::create_directory(folder, error);
  if (error) reject("--folder {}: cannot be made: {}", folder.string(), error.message());
  for (const auto& [name, csv] : files) check_writable(folder / name, csv.size());
  for (const auto& [name, csv] : files) {
    write_atomically(folder / name, csv);
    fmt::print("{}\n", (folder / name).string());
  }
}

void export_results(const ExportArguments& arguments) {
  if (arguments.list + !arguments.output.empty() + !arguments.folder.empty() > 1)
    reject("give just one of -o, --folder and --list");
  if (!arguments.output.empty() && arguments.output.extension() != ".csv")
    reject("-o {}: the export is CSV; give it a name that ends in .csv, or use --folder", arguments.output.string());
  std::list<Result> results;
  std::vector<report::Variable> variables;
  for (const std::filesystem::path& file : arguments.results) {
    const std::string label = arguments.results.size() > 1 ? file.string() : "";
    for (report::Variable& variable : report::variables_of(results.emplace_back(read_result(file)), label))
      variables.push_back(std::move(variable));
  }
  std::vector<std::string> words;
  for (const std::string& list : arguments.only)
    for (const std::string& word : split(list, ',')) words.push_back(word);
  variables = report::select(variables, words);
  if (arguments.list) return list_variables(variables);
  if (!arguments.folder.empty()) return write_folder(arguments.folder, variables);
  const std::string csv = report::long_csv(variables);
  if (arguments.output.empty()) return fmt::print("{}", csv);
  check_writable(arguments.output, csv.size());
  write_atomically(arguments.output, csv);
}

}  // namespace

void add_export(Command program) {
  Command command = program.subcommand("export", "Write a result's arrays as tidy CSV",
                                       "granary export canada.h5 --only survival -o survival.csv");
  ExportArguments& arguments = command.action(export_results);
  command.option("results", "RESULT.h5", arguments.results, "Results of any command").required();
  command.option("-o,--output", "FILE.csv", arguments.output,
                 "Write here, one value a row, and not to standard output");
  command.option("--folder", "FOLDER", arguments.folder,
                 "Write a table for each set of dimensions, one array a column");
  command.option("--only", "NAME[,NAME]", arguments.only, "Just these arrays or groups");
  command.flag("--list", arguments.list, "List the arrays, with their dimensions and meanings");
}

}  // namespace granary::cli
