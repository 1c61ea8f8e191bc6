#include <algorithm>
#include <cmath>

#include "host/base/core/fail.hpp"
#include "host/pool/simulation/pricing.hpp"

namespace granary::pool {
namespace {

bool same_layer(const Layer& a, const Layer& b) {
  return a.width == b.width && a.attachment == b.attachment && a.ler == b.ler;
}

bool same_risk(const PlacedTreaty& a, const PlacedTreaty& b) {
  return a.terms.type == b.terms.type && a.terms.subject == b.terms.subject &&
         same_layer(a.terms.layer, b.terms.layer) && a.terms.share == b.terms.share &&
         a.terms.sd_load == b.terms.sd_load && a.terms.wang == b.terms.wang && a.positions == b.positions &&
         a.inuring == b.inuring && a.years.size() == b.years.size();
}

}  // namespace

void price_positions(const Case& owner, const std::vector<LossCost>& laws, Contract& contract) {
  const Model& model = contract.model;
  for (Position& position : contract.positions) {
    const LossCost law = laws[position.series].with(priced_shock(owner));
    const auto layer_mean = [&](double attachment) { return law.layer_mean(attachment, position.width); };
    if (model.pool == Pool::reinsurance)
      position.attachment = model.layer.attachment
                                ? *model.layer.attachment
                                : solve_attachment(layer_mean, law.mean(), model.layer,
                                                   fmt::format("model '{}', series '{}'", model.name,
                                                               owner.series[position.series].label()));
    position.priced_mean = layer_mean(position.attachment);
    position.priced_means = {law.drifted_means(position.attachment, position.width, contract.priced_drift.by_year)};
  }
}

void measure_positions(const Case& owner, const std::vector<LossCost>& laws, Contract& contract) {
  for (Position& position : contract.positions) {
    const LossCost law = laws[position.series].with(owner.shock);
    position.true_mean = law.layer_mean(position.attachment, position.width);
    position.true_means = {law.drifted_means(position.attachment, position.width, contract.drift.by_year)};
    position.spread = law.layer_spread(position.attachment, position.width);
  }
}

bool take_the_same_layers(const Model& a, const Model& b) {
  return a.pool == b.pool && a.regions == b.regions && a.premium == b.premium && same_layer(a.layer, b.layer);
}

void set_moment_limit(const std::vector<LossCost>& laws, Contract& contract) {
  const auto limit_of = [&](const Position& position) {
    return position.liability > 0 ? laws[position.series].moment_limit() : infinity;
  };
  for (const Position& position : contract.positions)
    if (std::isinf(position.width)) contract.moment_limit = std::min(contract.moment_limit, limit_of(position));
  for (const PlacedTreaty& treaty : contract.treaties)
    if (treaty.terms.subject != Subject::claims && std::isinf(treaty.terms.layer.width))
      for (const std::size_t index : treaty.positions)
        contract.moment_limit = std::min(contract.moment_limit, limit_of(contract.positions[index]));
}

void hold_prices(const Contract& quoted, Contract& contract) {
  if (quoted.model.pool != contract.model.pool || !same_layer(quoted.model.layer, contract.model.layer) ||
      !std::ranges::equal(quoted.positions, contract.positions, {}, &Position::series, &Position::series) ||
      !std::ranges::equal(quoted.treaties, contract.treaties, same_risk))
    reject("model '{}': prices cannot be held where the layers, shares, regions or years differ from those quoted",
           contract.model.name);
  for (std::size_t i = 0; i < contract.positions.size(); ++i) {
    contract.positions[i].attachment = quoted.positions[i].attachment;
    contract.positions[i].priced_mean = quoted.positions[i].priced_mean;
    contract.positions[i].priced_means = quoted.positions[i].priced_means;
  }
  contract.priced_drift = quoted.priced_drift;
  for (std::size_t i = 0; i < contract.treaties.size(); ++i) {
    contract.treaties[i].attachment = quoted.treaties[i].attachment;
    contract.treaties[i].years = quoted.treaties[i].years;
    contract.treaties[i].error_direction = quoted.treaties[i].error_direction;
  }
}

}  // namespace granary::pool
