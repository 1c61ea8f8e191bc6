#include "host/pool/simulation/block_errors.hpp"

#include <cmath>

namespace granary::pool {
namespace {

// The standard error of a figure's mean over the blocks, which may differ in size.
double error_between(const std::vector<BlockLaw>& blocks, const std::function<double(const SubjectLaw&)>& figure) {
  std::vector<double> figures;
  figures.reserve(blocks.size());
  double draws = 0;
  double sum = 0;
  for (const BlockLaw& block : blocks) {
    sum += block.draws * figures.emplace_back(figure(block.law));
    draws += block.draws;
  }
  double squares = 0;
  for (std::size_t i = 0; i < blocks.size(); ++i) squares += square(blocks[i].draws * (figures[i] - sum / draws));
  const auto count = static_cast<double>(blocks.size());
  return std::sqrt(squares * count / (count - 1)) / draws;
}

}  // namespace

std::vector<double> error_direction(const PlacedTreaty& treaty, const std::vector<BlockLaw>& blocks) {
  const double overall = treaty.years[0].recovery + treaty.offset();
  std::vector<double> direction;
  double squares = 0;
  for (const BlockLaw& block : blocks) {
    direction.push_back((block.law.expect(treaty.pieces()).value - overall) * block.draws);
    squares += square(direction.back());
  }
  if (!(squares > 0)) return {};
  for (double& part : direction) part /= std::sqrt(squares);
  direction.resize(pricing_blocks);
  return direction;
}

void take_errors_from_scrambles(PlacedTreaty& treaty, const std::vector<BlockLaw>& scrambles) {
  const TreatyYear first = treaty.years[0];
  if (scrambles.size() < 2 || !(first.recovery_se > 0)) return;
  const auto recovery = [&](const SubjectLaw& law) { return law.expect(treaty.pieces()).value; };
  const auto loaded = [&](const SubjectLaw& law) { return price_with_risk(treaty, law, absent).value; };
  const double recovery_scale = error_between(scrambles, recovery) / first.recovery_se;
  const double loaded_scale = first.risk_load_se != 0
                                  ? error_between(scrambles, loaded) / (first.recovery_se + first.risk_load_se)
                                  : recovery_scale;
  for (TreatyYear& year : treaty.years) {
    const double loaded_se = loaded_scale * (year.recovery_se + year.risk_load_se);
    year.recovery_se *= recovery_scale;
    year.risk_load_se = loaded_se - year.recovery_se;
  }
}

}  // namespace granary::pool
