#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "granary/caller.hpp"
#include "granary/compute.hpp"
#include "granary/data.hpp"
#include "granary/error.hpp"
#include "granary/reading.hpp"
#include "granary/result.hpp"
#include "granary/study.hpp"

/// Options that several commands share. Each member is named as its flag, which `granary COMMAND --help` describes, and
/// takes the flag's default when it is left empty. Set members by name: later releases add more, in any place.
namespace granary {

struct OutputOptions {
  std::filesystem::path output;  ///< An HDF5 file for the result. Its page goes beside it.
  bool no_report = false;
};

/// A study file, or a study in memory.
using StudyInput = std::variant<std::filesystem::path, Study>;

/// The file of an earlier result, or that result in memory.
using ResultInput = std::variant<std::filesystem::path, Result>;

/// Changes to a study's keys.
struct StudyOverrides {
  std::optional<std::uint64_t> paths;
  std::optional<std::uint64_t> seed;
  std::vector<std::string> set;  ///< Each is "table.key=value".
};

/// A loss history, and how to read it.
struct HistoryOptions : ReadingOptions {
  std::vector<Data> history;
  Data on_level;                    ///< Factors and weights by year.
  std::vector<std::string> column;  ///< Each is "role=name".
  std::optional<int> first_year;
  std::optional<int> last_year;
  std::optional<std::string> missing_indemnity;
  std::optional<std::string> repeated_rows;
  bool keep_totals = false;
};

/// How a history's losses are fitted, and its liability projected.
struct FittingOptions {
  std::vector<std::string> families;
  std::optional<std::string> criterion;
  std::optional<std::string> trend;
};

/// How a history's crops are divided into retained and ceded.
struct SplitOptions {
  std::optional<std::string> method;
  std::optional<std::string> unit;
  std::optional<double> share;
  std::optional<double> tolerance;
  std::optional<std::string> objective;
  std::vector<std::string> retain;
  std::vector<std::string> cede;
  std::optional<int> population;
  std::optional<int> generations;
  std::optional<int> holdout;
  Data split;  ///< A table of units, in place of a search.
};

/// Either a study, or a history from which one is derived.
struct StudySource : StudyOverrides, HistoryOptions, FittingOptions, SplitOptions {
  StudyInput study;
  bool as_if = false;
};

/// The work was done, but its result or its page could not be written. The result is not lost.
class SaveError : public RunError {
 public:
  SaveError(const std::string& message, Result unsaved)
      : RunError(message), result_(std::make_shared<Result>(std::move(unsaved))) {}
  [[nodiscard]] const Result& result() const { return *result_; }

 private:
  std::shared_ptr<const Result> result_;
};

}  // namespace granary
