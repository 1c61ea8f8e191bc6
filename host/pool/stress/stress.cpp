#include "host/pool/stress/stress.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <cmath>

#include "host/base/core/fail.hpp"
#include "host/base/core/progress.hpp"
#include "host/base/core/words.hpp"
#include "host/base/results/stored_notes.hpp"
#include "host/pool/simulation/fund_notes.hpp"
#include "host/pool/study/scope.hpp"

namespace granary::stress {
namespace {

// What a scenario is paired with: one measure of one model in the base case.
struct Baseline {
  pool::Measured figure;
  std::vector<GroupTotal> groups;
};

// Puts each model's figures, and their changes from the base case. With no baselines yet, the run is the base case.
void put_figures(const pool::Run& run, Machine& machine, std::vector<Baseline>& baselines, Columns& out, Notes& notes) {
  std::size_t next = 0;
  pool::for_each_outcome(run, machine, {}, [&](std::size_t, std::size_t, const pool::PricedOutcome& priced) {
    pool::note_fund(priced, notes);
    for (const pool::Measure& measure : pool::measures(pool::side_by_side | pool::for_members | pool::for_recovery)) {
      const Baseline own{priced.measure(measure),
                         measure.groups ? (priced.outcome().*measure.groups)() : std::vector<GroupTotal>{}};
      pool::put(out, measure, own.figure);
      if (measure.groups == nullptr) continue;
      if (next == baselines.size()) baselines.push_back(own);
      const Baseline& base = baselines[next++];
      pool::put(out, measure.name + std::string("_change"),
                pool::difference(own.figure, base.figure, pool::paired_se(own.groups, base.groups)),
                measure.description + std::string(", less the base case's"), measure.units);
    }
  });
}

bool is_change(const Array& array) { return array.name.find("_change") != std::string::npos; }

// Numbers if they all are, so that a reader can select and plot by value.
Values axis_labels(const GridAxis& axis) {
  std::vector<double> numbers;
  std::vector<std::string> texts;
  for (std::string value : axis.values) {
    texts.push_back(value.size() > 1 && value.starts_with('"') ? value.substr(1, value.size() - 2) : value);
    std::erase(value, '_');
    double number = 0;
    if (std::from_chars(value.data(), value.data() + value.size(), number).ptr == value.data() + value.size())
      numbers.push_back(number);
  }
  return numbers.size() == texts.size() ? Values(numbers) : Values(texts);
}

class Stress {
 public:
  Stress(const Design& design, batch::RankGroup& ranks, Notes& notes)
      : design_(design), ranks_(ranks), notes_(notes), identity_(design.validate(notes)) {}

  [[nodiscard]] std::size_t finished() const { return digests_.size(); }

  void run_base() { run_base(pool::prepare(design_.base(notes_), ranks_.machine(), notes_, ranks_.progress())); }

  void run_next_cell() {
    Notes own;
    Cell cell = design_.cell(finished(), own);
    const Progress progress = progress_as(ranks_.progress(), "scenarios", finished(), design_.size());
    held_.push_back(cell.hold_premiums);
    if (to_toml(cell.study) == to_toml(base_.study)) {
      for (const Array& array : base_figures_.arrays())
        for (const double value : std::get<std::vector<double>>(array.values))
          figures_.put(array.name, value, array.description, array.units);
      return digests_.push_back(base_digest_);
    }
    const pool::Prepared* quoted = cell.hold_premiums ? &base_ : nullptr;
    const auto done =
        ranks_.run(pool::prepare(std::move(cell.study), ranks_.machine(), own, progress, quoted), progress);
    put_figures(done->job.run, ranks_.machine(), baselines_, figures_, own);
    digests_.push_back(done->job.run.digest());
    draws_ += done->job.run.draws();
    for (const Note& note : own.all())
      if (std::ranges::none_of(notes_.all(), [&](const Note& seen) { return seen.text.ends_with(note.text); }))
        notes_.add({note.warning, fmt::format("with {}: {}", join(cell.assignments), note.text)});
  }

  // The base case's paths are run again, on its stored prices. A figure that the checkpoint lacks stays absent.
  void resume(const std::filesystem::path& checkpoint) {
    const Result file = batch::read_checkpoint(checkpoint, "stress");
    batch::require_study(file, checkpoint, to_toml(design_.base(notes_)), "this one");
    if (file.text("design") != identity_)
      reject("{}: this checkpoint is of other scenarios. It is left as it is", checkpoint.string());
    run_base(pool::load_prepared(file));
    const std::size_t cells = file.count("finished");
    for (const Array& array : base_figures_.arrays()) {
      std::vector<double> kept = file.has(array.name) ? file.numbers(array.name) : std::vector<double>();
      kept.resize(cells * array.size(), absent);
      for (const double value : kept) figures_.put(array.name, value, array.description, array.units);
    }
    digests_ = file.values<std::string>("cell_digest");
    digests_.resize(cells);
    held_ = file.values<std::int64_t>("premiums_held");
    held_.resize(cells);
    draws_ = file.count("draws");
    for (const Note& note : stored_notes(file)) notes_.add(note);
    notes_.inform("resumed from {}, which held {} of {} scenarios", checkpoint.string(), cells, design_.size());
  }

  [[nodiscard]] Result describe() const {
    Result result("stress");
    describe_settings(result);
    std::vector<std::string> names;
    for (const Scenario& scenario : design_.scenarios()) names.push_back(scenario.name);
    std::vector<std::string> dimensions{"scenario"};
    result.add_dimension("scenario", names);
    for (const GridAxis& axis : design_.axes()) {
      std::ranges::replace(dimensions.emplace_back(axis.key), '/', '_');  // HDF5 would take a slash for a group.
      result.add_dimension(dimensions.back(), axis_labels(axis));
    }
    std::vector<std::string> digests = digests_;
    std::vector<std::int64_t> held = held_;
    digests.resize(design_.size());
    held.resize(design_.size());
    result.add("cell_digest", dimensions, digests, "the digest of the scenario's run; empty if it is unfinished");
    result.add("premiums_held", dimensions, held, "1 where prices are the base case's");
    const std::vector<std::string> models = model_names(base_.study);
    result.add_dimension("model", models);
    dimensions.emplace_back("model");
    for (const Array& array : figures_.arrays()) {
      if (pool::is_unused(figures_, array.name)) continue;
      std::vector<double> values = std::get<std::vector<double>>(array.values);
      values.resize(design_.size() * models.size(), absent);
      result.add(array.name, dimensions, std::move(values), array.description, array.units);
    }
    Result& base = result.add_group("base");
    base.add_dimension("model", models);
    for (const Array& array : base_figures_.arrays())
      if (!is_change(array) && !pool::is_unused(base_figures_, array.name))
        base.add(array.name, {"model"}, array.values, array.description, array.units);
    pool::store_prepared(base_, result);
    return result;
  }

  [[nodiscard]] Result checkpoint() const {
    Result result = describe();
    store_notes(notes_.all(), result);
    return result;
  }

 private:
  void run_base(pool::Prepared prepared) {
    const auto done = ranks_.run(std::move(prepared), progress_as(ranks_.progress(), "base case"));
    base_ = done->prepared;
    base_digest_ = done->job.run.digest();
    draws_ = done->job.run.draws();
    put_figures(done->job.run, ranks_.machine(), baselines_, base_figures_, notes_);
    pool::note_thin_tails(base_.study.simulation, base_.study.simulation.paths, false, notes_);
  }

  void describe_settings(Result& result) const {
    Digest digest;
    digest.add(base_digest_);
    for (const std::string& each : digests_) digest.add(each);
    const Study& study = base_.study;
    result.set("title", study.title);
    result.set("digest", digest.hex());
    result.set("design", identity_);
    result.set("finished", u64{finished()});
    result.set("seed", study.simulation.seed);
    result.set("paths", study.simulation.paths);
    result.set("draws", draws_);
    result.set("target_survival", study.simulation.target_survival);
    pool::describe_recovery_test(study, result);
  }

  const Design& design_;
  batch::RankGroup& ranks_;
  Notes& notes_;
  std::string identity_;
  pool::Prepared base_;
  std::string base_digest_;
  std::vector<Baseline> baselines_;
  Columns base_figures_{{"model"}};
  Columns figures_{{}};  // In the order of cell and model.
  std::vector<std::string> digests_;
  std::vector<std::int64_t> held_;
  u64 draws_ = 0;
};

}  // namespace

Result run_stress(const Design& design, batch::RankGroup& ranks, const Saving& saving, Notes& notes) {
  using Clock = std::chrono::steady_clock;
  Clock::time_point last_save = Clock::now();
  Stress stress(design, ranks, notes);
  if (std::filesystem::exists(saving.checkpoint))
    stress.resume(saving.checkpoint);
  else
    stress.run_base();
  std::size_t saved = stress.finished();
  const auto save = [&] {
    if (saving.checkpoint.empty() || saved == stress.finished()) return;
    saved = stress.finished();
    write_result(saving.checkpoint, stress.checkpoint());
    last_save = Clock::now();
  };
  try {
    while (stress.finished() < design.size()) {
      stress.run_next_cell();
      if (std::chrono::duration<double>(Clock::now() - last_save).count() >= saving.seconds_between) save();
      if (ranks.progress()) ranks.progress()("scenarios", stress.finished(), design.size());
    }
  } catch (...) {
    save();  // A scenario that fails, or a caller who cancels, loses none of the finished ones.
    throw;
  }
  if (saving.at_end) save();
  return stress.describe();
}

}  // namespace granary::stress
