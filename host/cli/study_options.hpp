#pragma once

#include "granary/study.hpp"
#include "host/cli/command.hpp"

namespace granary::cli {

/// The flags that change a study's keys.
struct StudyOverrides {
  std::vector<std::string> assignments;
  std::optional<std::uint64_t> paths;
  std::optional<std::uint64_t> seed;
  std::optional<std::uint64_t> sample_paths;
  std::optional<double> survival_se;
  std::vector<std::string> allocate;

  /// Each error that an override causes names its flag.
  void apply(Setting& root) const;
  /// Whether any is given, but for the number of paths.
  [[nodiscard]] bool change_more_than_paths() const {
    return !assignments.empty() || seed || sample_paths || survival_se || !allocate.empty();
  }
};

/// Adds --paths, --seed and --set.
void add_study_overrides(Command command, StudyOverrides& overrides);

/// A study file with the overrides applied, not yet validated.
Setting load_settings(const std::filesystem::path& file, const StudyOverrides& overrides, Notes& notes);

}  // namespace granary::cli
