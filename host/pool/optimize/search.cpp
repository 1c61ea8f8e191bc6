#include "host/pool/optimize/search.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <set>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/results/columns.hpp"
#include "host/pool/study/names.hpp"

namespace granary::optimize {
namespace {

constexpr int refinements = 3;
constexpr int most_rounds = 12;

// The values that a candidate's cover may take.
struct Terms {
  Choices attachment;
  Choices width;
  Choices placed_share;
};

// Through decimal text, so that terms read as a broker would write them.
double rounded(double value, int digits) { return std::stod(fmt::format("{:.{}g}", value, digits)); }

// A range is a lattice of `steps` points, whose spacing is halved `level` times. With a centre, only the five nearest.
std::vector<double> points(const Choices& choices, int steps, int level, std::optional<double> centre) {
  if (!choices.list.empty()) return choices.list;
  if (choices.low == choices.high) return {choices.low};
  const int intervals = (steps - 1) << level;
  const double spacing = (choices.high - choices.low) / intervals;
  const int nearest = centre ? static_cast<int>(std::lround((*centre - choices.low) / spacing)) : 0;
  const int first = centre ? std::max(nearest - 2, 0) : 0;
  const int last = centre ? std::min(nearest + 2, intervals) : intervals;
  std::vector<double> values;
  for (int i = first; i <= last; ++i)
    values.push_back(i == intervals ? choices.high : i == 0 ? choices.low : rounded(choices.low + i * spacing, 4));
  return values;
}

class DesignSearch {
 public:
  DesignSearch(const std::vector<Candidate>& candidates, const Goal& goal, Trials& trials)
      : candidates_(candidates), goal_(goal), runner_(trials) {}

  // Where no design within the first ranges meets the goal, the loss that matters may be rarer than they reach.
  std::vector<Trial> run() {
    search(Reach::most_years);
    const bool met = std::ranges::any_of(trials_, [&](const Trial& trial) { return goal_.met_by(trial); });
    if (!met && !goal_.width.given()) search(Reach::every_width);
    if (!met && !goal_.attachment.given()) search(Reach::every_layer);
    std::ranges::stable_sort(trials_, [](const Trial& a, const Trial& b) {
      return std::pair(a.cost.value, -a.survival()) < std::pair(b.cost.value, -b.survival());
    });
    return trials_;
  }

 private:
  // How far the default ranges go: over the losses of most years; with widths up to the largest loss drawn; or with
  // attachments up to there too.
  enum class Reach { most_years, every_width, every_layer };

  void search(Reach reach) {
    terms_.clear();
    for (const Candidate& candidate : candidates_) terms_.push_back(terms_for(candidate, reach));
    for (std::size_t candidate = 0; candidate < candidates_.size(); ++candidate) try_grid(candidate, 0, nullptr);
    for (int level = 1, round = 0; level <= refinements && round < most_rounds; ++round) {
      const Design before = best_cover();
      try_grid(before.candidate, level, &before);
      if (best_cover() == before) ++level;
    }
  }

  // Attachments run from the first quantile to the second, and the widest layer reaches from the first to the third.
  Terms terms_for(const Candidate& candidate, Reach reach) {
    const bool whole_range = reach != Reach::most_years;
    const std::vector<double> q = whole_range ? runner_.subject_quantiles(candidate, {0, 0.995, 1}, 1 << 22)
                                              : runner_.subject_quantiles(candidate, {0.05, 0.995, 0.9995}, 1 << 17);
    const double span = rounded(std::max(q[2] - q[0], 1e-6) * (whole_range ? 1.05 : 1), 2);
    const double highest = rounded(reach == Reach::every_layer ? q[2] : q[1], 2);
    return {goal_.attachment.given() ? goal_.attachment : Choices{{}, rounded(q[0], 2), highest},
            goal_.width.given() ? goal_.width : Choices{{}, span / 20, span},
            goal_.placed_share.given() ? goal_.placed_share : Choices{{}, 0.2, 1}};
  }

  // Those that meet the goal by their cost, and then the others by how near they come.
  [[nodiscard]] std::tuple<bool, double, double> rank(const Trial& trial) const {
    if (goal_.met_by(trial)) return {false, trial.cost.value, -trial.survival()};
    const double excess = goal_.deficit_met_by(trial) ? 0 : 1 - goal_.deficit / trial.deficit();
    return {true, std::max(goal_.survival - trial.survival(), 0.0) + excess, trial.cost.value};
  }

  [[nodiscard]] Design best_cover() const {
    return std::ranges::min(trials_, {}, [&](const Trial& trial) { return rank(trial); }).design;
  }

  void try_grid(std::size_t candidate, int level, const Design* centre) {
    if (centre != nullptr && centre->placed_share == 0) return;
    const Terms& terms = terms_[candidate];
    const auto along = [&](const Choices& choices, int steps, double Design::* member) {
      return points(choices, steps, level, centre != nullptr ? std::optional(centre->*member) : std::nullopt);
    };
    std::vector<Design> designs;
    const auto add = [&](const Design& design) {
      if (tried_.insert(design).second) designs.push_back(design);
    };
    add({candidate});
    for (const double attachment : along(terms.attachment, goal_.steps, &Design::attachment))
      for (const double width : along(terms.width, goal_.steps, &Design::width))
        for (const double share : along(terms.placed_share, (goal_.steps + 2) / 2, &Design::placed_share))
          add(share > 0 ? Design{candidate, attachment, width, share} : Design{candidate});
    if (designs.size() > 50'000)
      reject("the grid has {} designs, and the limit is 50,000; use fewer --steps", designs.size());
    double most_cost = infinity;
    for (const Trial& trial : trials_)
      if (goal_.met_by(trial) && !goal_.frontier) most_cost = std::min(most_cost, trial.cost.value);
    for (const Trial& trial : runner_.run(candidates_[candidate], designs, most_cost)) trials_.push_back(trial);
  }

  const std::vector<Candidate>& candidates_;
  const Goal& goal_;
  Trials& runner_;
  std::vector<Terms> terms_;
  std::set<Design> tried_;
  std::vector<Trial> trials_;
};

void put_trial(const Trial& trial, const std::vector<Candidate>& candidates, const Goal& goal, Columns& out) {
  const bool covered = trial.design.placed_share > 0;
  out.put("attachment", covered ? trial.design.attachment : absent, "the cover's attachment", "fraction");
  out.put("width", covered ? trial.design.width : absent, "the cover's width", "fraction");
  out.put("placed_share", trial.design.placed_share, "the share of the cover that is placed; 0 for no cover",
          "fraction");
  out.put("retained_share", candidates[trial.design.candidate].retained_share,
          "the share of liability that is not ceded", "fraction");
  pool::put(out, "cost", trial.cost, "the first year's cost of treaties less their expected recoveries", "money");
  for (const pool::Measure& measure : pool::measures(pool::Shown::side_by_side))
    pool::put(out, measure, trial.figures.at(measure.name));
  out.put("feasible", goal.met_by(trial), "1 where the targets are met");
}

// The search favours designs that were lucky in its draws, so only a fresh score is a fair one.
void add_chosen(const Trial& chosen, const std::vector<Candidate>& candidates, const Goal& goal, Trials& runner,
                Result& result, Notes& notes) {
  Candidate fresh = candidates[chosen.design.candidate];
  fresh.study.simulation.seed = (fresh.study.simulation.seed + 1) % (u64{1} << 63);
  fresh.study.simulation.paths *= 4;
  const Trial scored = runner.run(fresh, {&chosen.design, 1}).front();
  Result& group = result.add_group("chosen");
  group.set("study", to_toml(study_of(fresh, {&chosen.design, 1})));
  group.set("seed", fresh.study.simulation.seed);
  group.set("paths", fresh.study.simulation.paths);
  group.add_dimension("draws", std::vector<std::string>{"search", "fresh"});
  Columns columns({"draws"});
  for (const Trial& trial : {chosen, scored}) put_trial(trial, candidates, goal, columns);
  columns.add_to(group);
  if (!goal.met_by(scored))
    notes.warn(
        "on fresh draws the chosen design misses its targets, with a survival of {} (standard error {}) and a deficit "
        "of {}. The cheapest design lies on the edge of the targets; for a margin, raise them or use more paths",
        format_percent(scored.survival()), format_percent(scored.figures.at("survival").total_se()),
        format_money(scored.deficit()));
}

void note_no_design(const std::vector<Trial>& trials, const Goal& goal, Notes& notes) {
  const auto capital = [](const Trial& trial) { return trial.figures.at("capital").value; };
  // Under a dividend, a design may have no capital that meets the target.
  const auto capital_or_infinity = [&](const Trial& trial) {
    return std::isnan(capital(trial)) ? infinity : capital(trial);
  };
  const bool limited = goal.attachment.given() || goal.width.given() || goal.placed_share.given();
  notes.warn(
      "no design meets the targets {}. The highest survival found is {}, and the least capital for the target is {}",
      limited ? "within the terms given by --attachment, --width and --placed"
              : "with any layer up to the largest loss drawn",
      format_percent(std::ranges::max(trials, {}, &Trial::survival).survival()),
      format_money(capital(std::ranges::min(trials, {}, capital_or_infinity))));
}

}  // namespace

Choices Choices::parse(const std::string& option, const std::string& text, Range allowed) {
  Choices choices;
  const bool range = text.find(':') != std::string::npos;
  for (const std::string& word : split(text, range ? ':' : ',')) {
    double value = absent;
    if (std::from_chars(word.data(), word.data() + word.size(), value).ptr != word.data() + word.size() ||
        !allowed.holds(value))
      reject("{}: '{}' must be a number that is {}", option, word, allowed.describe());
    choices.list.push_back(value);
  }
  if (!range) return choices;
  if (choices.list.size() != 2 || choices.list[0] > choices.list[1] || std::isinf(choices.list[1]))
    reject("{}: '{}' must be a finite range LOW:HIGH, or a list with commas", option, text);
  return {{}, choices.list[0], choices.list[1]};
}

Result optimize(const std::vector<Candidate>& candidates, const Goal& goal, batch::RankGroup& ranks, Notes& notes) {
  Trials runner(ranks, notes);
  const std::vector<Trial> trials = DesignSearch(candidates, goal, runner).run();
  Result result("optimize");
  Columns columns({"design"});
  double best_so_far = -1;
  for (const Trial& trial : trials) {
    const bool on_frontier = goal.deficit_met_by(trial) && trial.survival() > best_so_far;
    if (on_frontier) best_so_far = trial.survival();
    put_trial(trial, candidates, goal, columns);
    columns.put("on_frontier", on_frontier, "1 where no cheaper design survives as well");
  }
  result.add_index("design", trials.size(), 1);
  columns.add_to(result);
  pool::note_thin_tails(candidates.front().study.simulation, candidates.front().study.simulation.paths, false, notes);
  if (const auto chosen = std::ranges::find_if(trials, [&](const Trial& trial) { return goal.met_by(trial); });
      chosen != trials.end())
    add_chosen(*chosen, candidates, goal, runner, result, notes);
  else
    note_no_design(trials, goal, notes);
  const Study& study = candidates.front().study;
  result.set("title", study.title);
  result.set("model", study.cases[0].models[0].name);
  result.set("subject", word_for(study.cases[0].models[0].treaties.back().subject));
  result.set("digest", runner.digest());
  result.set("seed", study.simulation.seed);
  result.set("paths", study.simulation.paths);
  result.set("draws", runner.draws());
  result.set("target_survival", goal.survival);
  result.set("target_deficit", goal.deficit);
  return result;
}

}  // namespace granary::optimize
