#include "host/pool/stress/stress.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/results/stored_notes.hpp"

namespace granary::stress {
namespace {

struct Figure {
  const char* name;
  const char* description;
  const char* units;
};

// Each has a standard error beside it. The first three also have a change from the base case.
constexpr std::array<Figure, 8> figures{{{"survival", "final survival", "fraction"},
                                         {"surplus_mean", "mean final surplus", "money"},
                                         {"deficit_mean", "mean deficit at ruin, discounted", "money"},
                                         {"surplus_p05", "5th percentile of the final surplus", "money"},
                                         {"capital", "initial surplus for the target survival", "money"},
                                         {"survival_change", "survival less the base case's", "fraction"},
                                         {"surplus_mean_change", "mean surplus less the base case's", "money"},
                                         {"deficit_mean_change", "mean deficit less the base case's", "money"}}};
constexpr std::size_t paired_figures = 3;
constexpr std::size_t first_change = 5;

// Values by figure_names(), each in the order of cell and model.
using FigureTable = std::vector<std::vector<double>>;

// What is kept of the base case: its prices, its figures, and its sums by group as [model][figure][group][count, sum].
struct Base {
  pool::Prepared prepared;
  FigureTable table;
  std::vector<double> groups;
  std::string digest;
};

std::vector<GroupTotal> base_groups(const Base& base, std::size_t model, std::size_t figure) {
  std::vector<GroupTotal> totals;
  const std::span<const double> stored =
      std::span(base.groups).subspan((model * paired_figures + figure) * path_groups * 2, path_groups * 2);
  for (std::size_t i = 0; i < stored.size(); i += 2) totals.push_back({stored[i], stored[i + 1]});
  return totals;
}

// With no base yet, the run is the base, and fills in its groups.
void append_figures(const pool::Run& run, Base& base, FigureTable& table) {
  table.resize(2 * figures.size() + 1);
  const bool is_base = &table == &base.table;
  for (std::size_t m = 0; const pool::Outcome& outcome : run.outcomes()) {
    const pool::Outcome::Surplus surplus = outcome.surplus(outcome.last_year());
    std::vector<Estimate> found{outcome.survival(outcome.last_year()), surplus.mean(), outcome.deficit_mean(),
                                surplus.quantile(0.05), outcome.capital(run.prepared.study.simulation.target_survival)};
    const pool::Outcome::Groups groups = outcome.groups();
    for (std::size_t f = 0; const auto* own : {&groups.survival, &groups.surplus, &groups.deficit}) {
      for (std::size_t i = 0; is_base && i < own->size(); ++i)
        base.groups.insert(base.groups.end(), {(*own)[i].count, (*own)[i].sum});
      const Estimate before = is_base ? found[f] : Estimate{base.table[2 * f][m], base.table[2 * f + 1][m]};
      const double se = std::isnan(found[f].se + before.se) ? absent : pool::paired_se(*own, base_groups(base, m, f));
      found.push_back({found[f].value - before.value, se});
      ++f;
    }
    for (std::size_t f = 0; f < found.size(); ++f)
      table[2 * f].push_back(found[f].value), table[2 * f + 1].push_back(found[f].se);
    table.back().push_back(outcome.contract().premium(0));
    ++m;
  }
}

void add_figures(const FigureTable& table, const std::vector<std::string>& dimensions, std::size_t size,
                 bool with_changes, Result& into) {
  const std::vector<std::string> names = figure_names();
  for (std::size_t i = 0; i < names.size(); ++i) {
    const Figure figure = i / 2 < figures.size() ? figures.at(i / 2) : Figure{"", "the first year's premium", "money"};
    if (!with_changes && i / 2 >= first_change && i / 2 < figures.size()) continue;
    std::vector<double> values = i < table.size() ? table[i] : std::vector<double>();
    values.resize(size, absent);
    into.add(names[i], dimensions, std::move(values), i % 2 == 0 ? figure.description : "Monte Carlo standard error",
             figure.units);
  }
}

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

  void run_base() {
    const auto done = ranks_.run(pool::prepare(design_.base(notes_), ranks_.machine(), notes_, ranks_.progress()));
    base_ = {done->prepared, {}, {}, done->job.run.digest()};
    append_figures(done->job.run, base_, base_.table);
    draws_ = done->job.run.draws();
  }

  void run_next_cell() {
    Notes own;
    Cell cell = design_.cell(finished(), own);
    held_.push_back(cell.hold_premiums);
    if (to_toml(cell.study) == to_toml(base_.prepared.study)) {
      table_.resize(base_.table.size());
      for (std::size_t i = 0; i < table_.size(); ++i)
        table_[i].insert(table_[i].end(), base_.table[i].begin(), base_.table[i].end());
      return digests_.push_back(base_.digest);
    }
    const auto done = ranks_.run(pool::prepare(std::move(cell.study), ranks_.machine(), own, {},
                                               cell.hold_premiums ? &base_.prepared : nullptr));
    append_figures(done->job.run, base_, table_);
    digests_.push_back(done->job.run.digest());
    draws_ += done->job.run.draws();
    for (const Note& note : own.all())
      if (std::ranges::none_of(notes_.all(), [&](const Note& seen) { return seen.text.ends_with(note.text); }))
        notes_.add({note.warning, fmt::format("with {}: {}", join(cell.assignments), note.text)});
  }

  void resume(const std::filesystem::path& checkpoint) {
    const Result file = batch::read_job_file(checkpoint, "stress");
    batch::require_study(file, checkpoint, to_toml(design_.base(notes_)), "this one");
    if (file.text("design") != identity_)
      reject("{}: this checkpoint is of other scenarios. It is left as it is", checkpoint.string());
    const Result& kept = file.group("prepared");
    base_ = {pool::load_prepared(file), {}, kept.numbers("groups"), kept.text("base_digest")};
    const std::size_t cells = file.count("finished");
    for (const std::string& name : figure_names()) {
      base_.table.push_back(kept.row("figures", base_.table.size()));
      table_.emplace_back(file.numbers(name)).resize(cells * base_.table.back().size());
    }
    (digests_ = file.values<std::string>("cell_digest")).resize(cells);
    (held_ = file.values<std::int64_t>("premiums_held")).resize(cells);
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
    digests.resize(design_.size()), held.resize(design_.size());
    result.add("cell_digest", dimensions, digests, "the digest of the scenario's run; empty if it is unfinished");
    result.add("premiums_held", dimensions, held, "1 where prices are the base case's");
    names.clear();
    for (const Case& each : base_.prepared.study.cases)
      for (const Model& model : each.models) names.push_back(model.name);
    result.add_dimension("model", names);
    dimensions.emplace_back("model");
    add_figures(table_, dimensions, design_.size() * names.size(), true, result);
    result.add_group("base").add_dimension("model", names);
    add_figures(base_.table, {"model"}, names.size(), false, result.add_group("base"));
    pool::store_prepared(base_.prepared, result);
    return result;
  }

  [[nodiscard]] Result checkpoint() const {
    Result result = describe();
    Result& kept = result.add_group("prepared");
    std::vector<double> flat;
    for (const std::vector<double>& values : base_.table) flat.insert(flat.end(), values.begin(), values.end());
    kept.set("base_digest", base_.digest);
    kept.add_dimension("figure", figure_names());
    kept.add_index("model", base_.table.front().size());
    kept.add("figures", {"figure", "model"}, flat);
    kept.add_index("entry", base_.groups.size());
    kept.add("groups", {"entry"}, base_.groups);
    store_notes(notes_.all(), result);
    return result;
  }

 private:
  void describe_settings(Result& result) const {
    Digest digest;
    digest.add(base_.digest);
    for (const std::string& each : digests_) digest.add(each);
    const Study& study = base_.prepared.study;
    result.set("title", study.title);
    result.set("digest", digest.hex());
    result.set("design", identity_);
    result.set("finished", u64{finished()});
    result.set("seed", study.simulation.seed);
    result.set("paths", study.simulation.paths);
    result.set("draws", draws_);
    result.set("target_survival", study.simulation.target_survival);
  }

  const Design& design_;
  batch::RankGroup& ranks_;
  Notes& notes_;
  std::string identity_;
  Base base_;
  FigureTable table_;
  std::vector<std::string> digests_;
  std::vector<std::int64_t> held_;
  u64 draws_ = 0;
};

}  // namespace

std::vector<std::string> figure_names() {
  std::vector<std::string> names;
  for (const Figure& figure : figures) names.insert(names.end(), {figure.name, figure.name + std::string("_se")});
  names.emplace_back("premium");
  return names;
}

Result run_stress(const Design& design, batch::RankGroup& ranks, const std::filesystem::path& checkpoint,
                  Notes& notes) {
  Stress stress(design, ranks, notes);
  if (std::filesystem::exists(checkpoint))
    stress.resume(checkpoint);
  else
    stress.run_base();
  while (stress.finished() < design.size()) {
    stress.run_next_cell();
    if (!checkpoint.empty()) write_result(checkpoint, stress.checkpoint());
    if (ranks.progress()) ranks.progress()("scenarios", stress.finished(), design.size());
  }
  return stress.describe();
}

}  // namespace granary::stress
