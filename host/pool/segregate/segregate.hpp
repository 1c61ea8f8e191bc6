#pragma once

#include "host/base/core/numbers.hpp"
#include "host/base/results/result.hpp"
#include "host/pool/segregate/options.hpp"

namespace granary::segregate {

/// How one way of retaining fares: "ga", "cv", "flat" (the same share of every unit) or "given".
struct Trial {
  std::string method;
  double share = absent;  ///< These two are for the split made from all years.
  double variance = absent;
  double trained_share = absent;  ///< These three are for a split made from the years of training alone.
  double trained_variance = absent;
  double held_out_variance = absent;
};

struct Segregation {
  Options options;
  std::string method;  ///< That of the trial whose split this is.
  Units units;
  Choice pins;
  Choice choice;
  Solution best;  ///< The genetic algorithm's split and the bound, whichever method was chosen.
  std::vector<Trial> trials;
  std::vector<int> years;
  std::size_t held_out_years = 0;
  std::vector<double> retained_loss_costs;  ///< By year: the chosen split's, at the last year's weights.
  std::vector<double> ceded_loss_costs;

  [[nodiscard]] const Trial& trial(const std::string& name) const;
  [[nodiscard]] const Trial& chosen() const { return trial(method); }
  /// No split within the band has a lower variance. Absent if the chosen split is not within the band.
  [[nodiscard]] double lower_bound() const;
  /// The chosen split's variance over the bound, less 1.
  [[nodiscard]] double gap() const;
  [[nodiscard]] history::Split split() const;
};

/// Chooses what to retain, and tests each method on years that it has not seen. With `given`, that is the split, and it
/// is set beside the methods' at its own share.
Segregation segregate(const history::History& history, Options options, Machine& machine, Notes& notes,
                      const history::Split* given = nullptr);

/// Model 3's split: a fifth of the liability ceded by the CV rule, with the units, pins and tolerance of the options.
history::Split model_3_split(const history::History& history, Options options, Notes& notes);

/// Adds the group `split`, as docs/segregation.md lists it.
void store(const Segregation& segregation, Result& result);

/// The split as a table of units, which history::read_split() takes back.
std::string to_csv(const Segregation& segregation);

}  // namespace granary::segregate
