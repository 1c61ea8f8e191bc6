#pragma once

#include "granary/options.hpp"

/// The commands on pools. Each throws InputError for a fault in its options or data, and RunError for a failure of the
/// machine. granary/report.hpp turns a result into JSON, text, a page or CSV.
namespace granary {

struct PrepareOptions : StudySource, Compute, OutputOptions {
  std::optional<std::uint64_t> sample_paths;
  std::optional<double> survival_se;
  std::vector<std::string> allocate;
  std::filesystem::path write_study;  ///< By default a history's study goes beside `output`, if there is one.
};

/// granary prepare: fits, tabulates and prices once, into a file that every shard of a run can take as its `study`.
Result prepare_study(const PrepareOptions& options, const Caller& caller = {});

struct RunOptions : PrepareOptions {
  std::string shard;
  std::filesystem::path checkpoint;
  std::optional<double> checkpoint_every;
  int resamples = 0;
  std::optional<std::uint64_t> resample_paths;
  bool dry_run = false;
};

/// granary run: simulates a study, or the nine models on a history.
Result run_study(const RunOptions& options, const Caller& caller = {});

struct MergeOptions : OutputOptions {
  std::vector<std::filesystem::path> shards;
};

/// granary merge: adds up the shards of a run.
Result merge_shards(const MergeOptions& options, const Caller& caller = {});

struct StressOptions : StudyOverrides, Compute, OutputOptions {
  StudyInput study;
  std::vector<std::string> grid;      ///< Each is "table.key=value,value".
  std::vector<std::string> scenario;  ///< Each is "name:table.key=value;table.key=value".
  bool hold_premiums = false;
  std::filesystem::path checkpoint;
  std::optional<double> checkpoint_every;  ///< In seconds.
};

/// granary stress: runs scenarios and grids on common random numbers.
Result stress_study(const StressOptions& options, const Caller& caller = {});

struct OptimizeOptions : StudySource, Compute, OutputOptions {
  std::string model;
  std::optional<double> survival;
  std::optional<double> deficit;
  bool frontier = false;
  std::string attachment;  ///< These three are each "low:high" or "a,b,c".
  std::string width;
  std::string placed;
  std::vector<double> retained;
  int steps = 9;
  std::optional<std::string> subject;
  std::optional<double> brokerage;
  std::optional<double> sd_load;
  std::optional<double> wang;
  std::optional<double> minimum_rate_on_line;
  std::filesystem::path write_study;
};

/// granary optimize: finds the cheapest cover that meets a target.
Result optimize_cover(const OptimizeOptions& options, const Caller& caller = {});

struct LoadingOptions : StudySource, Compute, OutputOptions {
  std::vector<std::string> model;  ///< Empty for all.
  std::optional<double> survival;
};

/// granary loading: finds each model's least loading that meets a target survival.
Result solve_loading(const LoadingOptions& options, const Caller& caller = {});

struct SegregateOptions : StudyOverrides, HistoryOptions, FittingOptions, SplitOptions, Compute, OutputOptions {
  double effort = 1;
  std::vector<std::string> without;
  std::filesystem::path export_file;  ///< The flag is --export.
  bool frontier = false;
  std::vector<double> shares;
};

/// granary segregate: chooses which crops to retain and which to cede.
Result segregate_history(const SegregateOptions& options, const Caller& caller = {});

struct YearsOptions : StudySource, Compute {
  std::filesystem::path output;
  std::uint64_t years = 10'000;
  std::string case_name;  ///< The flag is --case.
  std::optional<std::string> layout;
};

/// granary years: a case's simulated years as CSV. The text is empty if it goes to `output`.
std::string year_loss_table(const YearsOptions& options, const Caller& caller = {});

struct BenchOptions : StudyOverrides {
  StudyInput study;
  std::vector<std::string> device;
  int threads = 0;
  std::optional<double> seconds;
};

/// granary bench: times a study on each device. If their digests differ, the result has the attribute `failure`.
Result time_devices(const BenchOptions& options, const Caller& caller = {});

/// granary devices: the CPUs and GPUs found, and why one cannot be used.
Result list_devices();

/// granary init: a commented study to start from, as TOML.
std::string example_study();

/// The default size is that of Porth's (2011) Canadian history, which is not public.
struct SynthesizeOptions {
  int years = 32;
  int regions = 10;
  int crops = 279;
  int last_year = 2024;
  std::uint64_t seed = 1;
};

/// granary synthesize: an invented loss history, as CSV.
std::string synthesize_history(const SynthesizeOptions& options = {});

}  // namespace granary
