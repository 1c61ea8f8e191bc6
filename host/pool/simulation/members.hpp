#pragma once

#include "host/engine/device/machine.hpp"
#include "host/pool/simulation/contract.hpp"
#include "host/pool/simulation/loss_tables.hpp"

namespace granary::pool {

/// A region's part in a pool's first-year claims, before treaties.
struct Member {
  std::string region;
  double expected_claims = 0;
  Estimate tvar;  ///< Its mean claims in the pool's worst years.
  Estimate load;  ///< Its covariance share of the risk load.
};

struct Members {
  std::size_t model = 0;
  std::vector<Member> regions;
  Member whole;        ///< Estimated from the pool's own claims, not by adding the regions.
  std::string digest;  ///< Of the tallies behind these figures.
};

/// The loads take time in proportion to the square of the regions.
Members allocate(const Case& owner, const Simulation& simulation, const LossTables& tables, const Contract& contract,
                 Machine& machine, const Progress& progress, bool with_loads = true);

/// The model of one region on its own: the pool's terms without its treaties, and its share by liability of a fixed
/// initial surplus.
Model stand_alone(const Case& owner, const Model& pool, const std::string& region);

/// The position of a model with the same terms, whatever its name; the number of models if there is none.
std::size_t find_model(const Case& owner, const Model& terms);

/// Adds each allocating model's stand-alone regions to its case, unless the case has them already.
void add_stand_alone_models(Study& study);

}  // namespace granary::pool
