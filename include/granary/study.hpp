#pragma once

#include <cstdint>
#include <filesystem>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <vector>

/// A study as plain values. Members are named as the keys of a study file, which docs/studies.md defines.
namespace granary {

inline constexpr double unlimited = std::numeric_limits<double>::infinity();

/// One region, or one group within a region.
struct Series {
  std::string region;
  std::string group;   ///< Empty, "retained" or "ceded".
  std::string family;  ///< Empty, with no parameters, where the case has year_losses.
  std::map<std::string, double> parameters;
  double zero_probability = 0;
  double liability = 0;
  double liability_growth = 0;
  std::optional<double> premium_rate;  ///< Premium over liability, for models with actual premiums.

  /// "region" or "region/group".
  [[nodiscard]] std::string label() const { return group.empty() ? region : region + "/" + group; }
};

enum class Copula { independent, gaussian, t, gumbel, clayton };

struct Dependence {
  Copula copula = Copula::independent;
  double df = unlimited;
  std::vector<std::vector<double>> spearman;  ///< Square, in the order of the series. Empty if independent.
  double correlation_multiplier = 1;
  /// In place of `spearman`: a row for each past year, of each series' normal score. Their correlation is the copula's.
  std::vector<std::vector<double>> scores;
  double kendall = 0;      ///< Kendall's tau of every pair, under a Gumbel or Clayton copula.
  double persistence = 0;  ///< The correlation of each normal under the copula with last year's.
};

struct Shock {
  double probability = 0;
  double loss_cost = 0;
  bool priced = true;
};

/// Year t's loss costs are multiplied by (1 + rate)^(t - 1), and capped again.
struct Drift {
  double rate = 0;
  bool priced = true;
};

/// A year-loss table: whole years, of which a path draws one for each of its own.
struct YearLosses {
  std::vector<float> loss_costs;  ///< Year after year, one for each series in order.
  std::vector<double> weights;    ///< In proportion to the years' probabilities. Empty if they are equal.

  [[nodiscard]] bool empty() const { return loss_costs.empty(); }
};

/// Pays min(max(X - attachment, 0), width). Exactly one of attachment and ler is set.
struct Layer {
  double width = unlimited;
  std::optional<double> attachment;
  std::optional<double> ler;
};

enum class Subject { all, ceded, retained, claims };
enum class TreatyType { layer, stop_loss, quota_share, banded };

/// The share of gains or losses that the pool keeps while its loss ratio lies between the last band's end and up_to.
struct Band {
  double up_to = unlimited;
  double keep = 1;
};

/// Reinsurance that a pool buys. A cover is a treaty of type layer.
struct Treaty {
  std::string name;
  TreatyType type = TreatyType::layer;
  Subject subject = Subject::claims;
  std::vector<std::string> regions;  ///< Empty for all of the model's.
  std::string group;                 ///< Empty for all groups.
  bool per_region = false;           ///< One treaty on these terms for each region.
  int order = 1;                     ///< A treaty on claims sees them net of the treaties of a lower order.
  Layer layer;                       ///< In loss cost for a layer, in loss ratio for a stop loss.
  double share = 1;                  ///< The placed share; for a quota share, the ceded share.
  double brokerage = 0;
  double commission = 0;  ///< The part of a quota share's premium that comes back.
  std::vector<Band> bands;
  /// A layer's pure price is its expected recovery, with at most one of these two loads for its risk.
  std::optional<double> sd_load;
  std::optional<double> wang;
  std::optional<double> rate_on_line;  ///< A quote, which replaces every other part of the price.
  double minimum_rate_on_line = 0;
};

enum class Pool { full, reinsurance };
enum class PremiumBasis { expected, actual };

struct Model {
  std::string name;
  Pool pool = Pool::full;
  std::vector<std::string> regions;  ///< Empty for all.
  Layer layer;                       ///< Each series' own layer, in a reinsurance pool.
  PremiumBasis premium = PremiumBasis::expected;
  double loading = 0;
  double initial_surplus = 0;
  std::optional<double> initial_surplus_multiple;
  std::vector<Treaty> treaties;
  bool allocate = false;         ///< Also work out each member region's part.
  bool charge_treaties = false;  ///< Add the treaties' cost, less their expected recoveries, to the premiums.
};

/// Models that share their draws.
struct Case {
  std::string name;
  std::vector<Series> series;
  Dependence dependence;
  Shock shock;
  std::vector<Model> models;
  Drift drift;
  YearLosses year_losses;  ///< If not empty, it replaces the series' families and the dependence.
};

struct Simulation {
  std::uint64_t paths = 1'000'000;
  int years = 30;
  std::uint64_t seed = 1;
  double interest = 0.03;
  double cap = 1;
  double severity_multiplier = 1;
  std::uint64_t pricing_draws = std::uint64_t{1} << 22;
  int sample_paths = 0;
  std::optional<double> survival_se;  ///< Stop before `paths` once every survival is this precise.
  double target_survival = 0.95;      ///< The survival for which capital is reported.
  double tail_level = 0.99;           ///< The level of VaR and TVaR.
  double variance_load = 0.1;         ///< The pool's risk load, in standard deviations of its first year's claims.
};

struct Study {
  std::string title;
  Simulation simulation;
  std::vector<Case> cases;
};

/// Reads and validates a study file, after applying overrides of the form "table.key=value". Throws InputError.
Study load_study(const std::filesystem::path& file, const std::vector<std::string>& overrides = {});

/// The study as one self-contained file, which loads to the same values.
std::string to_toml(const Study& study);

}  // namespace granary
