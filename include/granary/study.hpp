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

/// Rates follow the mean loss cost of `years` past years, the last of which ended `lag` years ago.
struct Experience {
  int years = 20;
  int lag = 0;
  bool operator==(const Experience&) const = default;
};

/// The load, as a part of the premium, at a surplus of this multiple of the year's expected claims.
struct LoadPoint {
  double surplus = 0;
  double load = 0;
  bool operator==(const LoadPoint&) const = default;
};

/// A load that closes the gap to a target surplus over some years, within limits; or one that is read from a table.
struct SurplusLoad {
  double target = 0;  ///< A multiple of the year's expected claims.
  double years = 1;
  double min = 0;  ///< With max, a part of the premium.
  double max = 0;
  std::vector<LoadPoint> table;  ///< If it is not empty, it stands in place of the other four.
  bool operator==(const SurplusLoad&) const = default;
};

/// Pays a share of the claims beyond the fund's reserves and a deductible.
struct Backstop {
  double deductible = 0;  ///< A part of the liability.
  double share = 0;
  double cost = 0;  ///< A part of the premium.
  bool operator==(const Backstop&) const = default;
};

/// Members bring the surplus up to a floor, paying at most a limit. Both are multiples of the year's expected claims.
struct CapitalCall {
  double floor = 0;
  double limit = unlimited;
  bool operator==(const CapitalCall&) const = default;
};

/// Members get a share of the surplus above a ceiling, which is a multiple of the year's expected claims.
struct Dividend {
  double ceiling = 0;
  double share = 1;
  bool operator==(const Dividend&) const = default;
};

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
  double expense_ratio = 0;
  std::optional<double> borrowing_rate;  ///< By default the simulation's interest.
  std::optional<Experience> experience;
  std::optional<SurplusLoad> surplus_load;
  std::optional<Backstop> backstop;
  std::optional<CapitalCall> capital_call;
  std::optional<Dividend> dividend;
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

/// Restarts a fund from a bad surplus, and counts the years until it is solvent again.
struct RecoveryTest {
  int after_years = 6;
  double quantile = 0.05;  ///< Of the surplus after those years.
  int horizon = 100;       ///< A fund that has not recovered by then counts as taking this long.
  double mean_years = 15;  ///< The most that recovery may take on average.
  int within_years = 25;   ///< With within_share, how many of the paths must recover how soon.
  double within_share = 0.8;
  std::uint64_t paths = 20'000;  ///< No more are run than the simulation has.
};

/// What the one-year draws for prices are made from: random numbers, or scrambled Sobol points.
enum class Pricing { random, sobol };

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
  /// Without it, a study with a managed model takes the test at its defaults, and other studies do not take it.
  std::optional<RecoveryTest> recovery_test;
  Pricing pricing = Pricing::random;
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
