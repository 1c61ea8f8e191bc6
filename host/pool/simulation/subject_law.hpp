#pragma once

#include "host/engine/tally/histogram.hpp"
#include "host/models/loads/layer_prices.hpp"
#include "host/pool/simulation/contract.hpp"
#include "host/pool/simulation/loss_cost.hpp"

namespace granary::pool {

/// The law of a treaty's subject in one year, as a fraction of its base.
struct SubjectLaw {
  std::function<Estimate(const std::vector<Piece>&)> expect;
  std::function<double(double)> exceeds;
  std::function<double(double)> reaches;
  std::function<std::vector<loads::Draws>(const Piece&)> draws_of;  ///< Empty for a closed form.
};

/// One series' layer, times a factor.
SubjectLaw exact_law(const LossCost& law, double attachment, double width, double factor);

/// From draws of the subject less `centre`. `mean` is its known mean, and `heavy` says that its variance is infinite.
SubjectLaw sampled_law(const std::shared_ptr<const Histogram>& draws, double centre, double mean, bool heavy);

/// The attachment at which a layer with a ler pays its part of the subject's mean. `what` names it in messages.
double attachment_for(const Layer& layer, const SubjectLaw& law, double subject_mean, const std::string& what);

/// The pure price of a layer that has sd_load or wang.
Estimate price_with_risk(const PlacedTreaty& treaty, const SubjectLaw& law, double subject_mean);

}  // namespace granary::pool
