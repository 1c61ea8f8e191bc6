#pragma once

#include "host/pool/history/series.hpp"
#include "host/pool/segregate/problem.hpp"

namespace granary::segregate {

/// The variance to be minimised: of the retained units' losses; or of all losses, net of each ceded unit's own layer.
enum class Goal { retained, net };

struct Unit {
  std::string name;
  std::string region;  ///< Empty where a unit is a crop everywhere.
  std::string crop;
  double liability = 0;            ///< In the last year of training.
  double weight = 0;               ///< Its part of all units' liability.
  std::size_t years = 0;           ///< The years of training in which it has liability.
  std::vector<double> loss_costs;  ///< For every year, with gaps filled.
  double mean = 0;                 ///< These two are over the years of training.
  double cv = 0;
};

/// The units with liability in the last year of training, in order of region and crop. Nothing about them but their
/// later loss costs depends on the later years.
struct Units {
  std::vector<Unit> list;
  std::size_t training_years = 0;
  std::size_t discontinued = 0;
  std::size_t filled = 0;  ///< Yearly loss costs, in training.
  std::size_t clamped = 0;
};

/// A year that a unit lacks takes min(1, r * the whole history's loss cost in that year). r is the unit's summed loss
/// cost over the whole history's in the years of training that it has, or 1 if those are under ten.
Units gather_units(const history::History& history, const history::Years& years, history::UnitKind kind,
                   std::size_t training_years);

/// The problem whose variance is the sample variance over the years from `first` up to `end`. It has no band yet.
Problem pose(const Units& units, Goal goal, std::size_t first, std::size_t end);

}  // namespace granary::segregate
