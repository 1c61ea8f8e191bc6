#include "host/cli/study_options.hpp"

#include "host/pool/study/read.hpp"

namespace granary::cli {

void StudyOverrides::apply(Setting& root) const {
  if (survival_se) {
    root.assign(fmt::format("simulation.survival_se={}", *survival_se), "--survival-se, as");
    root.assign(fmt::format("simulation.paths={}", most_paths));
  }
  for (const std::string& model : allocate) root.assign(fmt::format("model.{}.allocate=true", model), "--allocate, as");
  if (sample_paths) root.assign(fmt::format("simulation.sample_paths={}", *sample_paths), "--sample-paths, as");
  for (const std::string& assignment : assignments) root.assign(assignment);
  if (paths) root.assign(fmt::format("simulation.paths={}", *paths), "--paths, as");
  if (seed) root.assign(fmt::format("simulation.seed={}", *seed), "--seed, as");
}

void add_study_overrides(Command command, StudyOverrides& overrides) {
  command.option("--paths", "N", overrides.paths, "The number of paths");
  command.option("--seed", "N", overrides.seed, "The seed");
  command.option("--set", "TABLE.KEY=VALUE", overrides.assignments, "Override a key of the study; may be repeated");
}

Setting load_settings(const std::filesystem::path& file, const StudyOverrides& overrides, Notes& notes) {
  Setting root = Setting::load(file, {}, notes);
  overrides.apply(root);
  return root;
}

}  // namespace granary::cli
