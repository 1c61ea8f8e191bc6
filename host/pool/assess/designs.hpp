#pragma once

#include "host/pool/first_year/first_year.hpp"

/// The ways of financing a history's losses that an assessment compares.
namespace granary::assess {

/// What capital and cover are taken to cost. The brokerages are Porth's (2011).
struct Prices {
  double cost_of_capital = 0.06;
  double brokerage = 0.25;
  double ceded_brokerage = 0.30;
  double alone_brokerage = 0.35;
  /// Wang's lambda for every cover. By default each has the one at which Porth's layer costs its brokerage.
  std::optional<double> wang;
};

/// A layer bought outside, between two return periods of its subject. An attachment period of 1 is the ground.
struct CoverPeriods {
  double attachment = absent;
  double exhaustion = absent;
  auto operator<=>(const CoverPeriods&) const = default;
};

/// No cover reaches past the loss of this return period.
inline constexpr double most_exhaustion_period = 250;

/// A cover that the search tried, beside the one that it chose. Both were run on the same draws.
struct Retention {
  double attachment_period;
  double extra_capital;
  double extra_cost;
};

struct Design {
  std::string name;                    ///< As in JSON.
  std::string title;                   ///< In words.
  std::vector<std::size_t> own_funds;  ///< Among the models: one for each region, in order, or none.
  std::optional<std::size_t> shared_fund;
  std::string without_cover;  ///< The design that is the same but for its cover; empty if it buys none.
  double brokerage = 0;
  CoverPeriods periods;
  bool on_bound = false;              ///< Whether the search for its cover ended on a limit.
  std::vector<Retention> retentions;  ///< Its shared fund's cover, and those that attach a little lower or higher.

  [[nodiscard]] std::vector<std::size_t> funds() const;
};

/// Every design's funds, as the models of one case. Each outside cover carries Wang's price; see net_cost().
struct Book {
  Study study;
  std::vector<Design> designs;
};

/// The layer that a pool of layers shares: Porth's; or, if that is too narrow to pay a tenth of some series' mean, the
/// one that pays the most that all can.
Layer shared_layer(const Study& losses, Notes& notes);

/// Gives a book's funds that layer anew, since other losses may skew some series so far that it must take less of them.
void refit_shared_layer(Study& book);

/// The fund's outside cover; null if it buys none.
const pool::PlacedTreaty* outside_cover(const pool::Contract& fund);

/// The first year's cost of a fund's outside cover, less its expected recovery: the greater of the brokerage and Wang's
/// load.
double net_cost(const pool::Contract& fund, double brokerage);

/// A design's funds as a study that reruns them, each with its capital and the price that binds. `capitals` and
/// `contracts` are by model of the book.
Study study_of(const Book& book, std::span<const std::size_t> funds, std::span<const double> capitals,
               std::span<const pool::Contract> contracts);

/// Lays out the designs on a study's one loss model, and finds each pool's cover of least yearly cost.
Book make_book(const Study& losses, const Prices& prices, Machine& machine, Notes& notes, const Progress& progress);

/// The copula and the covers' terms are chosen on the default seed's draws. Another seed then measures the same
/// designs, and its figures differ by no more than their errors.
Simulation for_choosing(Simulation simulation);

/// With no more than so many paths, and no more pricing draws than are worth so many random ones.
Simulation lighter(Simulation simulation, u64 most_paths, u64 most_random_draws);

/// A study's one case, priced for its funds' peaks. Its notes would repeat others, or be about funds that the user did
/// not write, so there are none.
pool::PreparedCase prepare_funds(const Study& study, pool::PriceErrors errors, Machine& machine,
                                 const Progress& progress = {});

}  // namespace granary::assess
