#include "host/pool/simulation/block_errors.hpp"

#include <cmath>

namespace granary::pool {
namespace {

std::vector<BlockFigure> in_each_block(std::span<const BlockLaw> blocks,
                                       const std::function<double(const SubjectLaw&)>& figure) {
  std::vector<BlockFigure> figures;
  figures.reserve(blocks.size());
  for (const BlockLaw& block : blocks) figures.push_back({figure(block.law), block.draws});
  return figures;
}

double error_of_mean(std::span<const BlockFigure> figures) {
  double draws = 0;
  double sum = 0;
  for (const BlockFigure& figure : figures) {
    sum += figure.draws * figure.value;
    draws += figure.draws;
  }
  std::vector<BlockFigure> deviations(figures.begin(), figures.end());
  for (BlockFigure& deviation : deviations) deviation.value -= sum / draws;
  return error_of_deviations(deviations);
}

}  // namespace

double error_of_deviations(std::span<const BlockFigure> deviations) {
  double draws = 0;
  double squares = 0;
  for (const BlockFigure& deviation : deviations) {
    squares += square(deviation.draws * deviation.value);
    draws += deviation.draws;
  }
  const auto count = static_cast<double>(deviations.size());
  return count > 1 ? std::sqrt(squares * count / (count - 1)) / draws : absent;
}

std::vector<BlockFigure> block_recoveries(const PlacedTreaty& treaty, std::span<const BlockLaw> blocks) {
  return in_each_block(blocks, [&](const SubjectLaw& law) { return law.expect(treaty.pieces()).value; });
}

std::vector<double> error_direction(const PlacedTreaty& treaty, std::span<const BlockFigure> recoveries) {
  const double overall = treaty.years[0].recovery + treaty.offset();
  std::vector<double> direction;
  double squares = 0;
  for (const BlockFigure& recovery : recoveries) {
    direction.push_back((recovery.value - overall) * recovery.draws);
    squares += square(direction.back());
  }
  if (!(squares > 0)) return {};
  for (double& part : direction) part /= std::sqrt(squares);
  direction.resize(pricing_blocks);
  return direction;
}

void take_errors_from_scrambles(PlacedTreaty& treaty, std::span<const BlockLaw> scrambles,
                                std::span<const BlockFigure> recoveries) {
  const TreatyYear first = treaty.years[0];
  if (scrambles.size() < 2 || !(first.recovery_se > 0)) return;
  const auto loaded = [&](const SubjectLaw& law) { return price_with_risk(treaty, law, absent).value; };
  const double recovery_scale = error_of_mean(recoveries) / first.recovery_se;
  const double loaded_scale = first.risk_load_se != 0 ? error_of_mean(in_each_block(scrambles, loaded)) /
                                                            (first.recovery_se + first.risk_load_se)
                                                      : recovery_scale;
  for (TreatyYear& year : treaty.years) {
    const double loaded_se = loaded_scale * (year.recovery_se + year.risk_load_se);
    year.recovery_se *= recovery_scale;
    year.risk_load_se = loaded_se - year.recovery_se;
  }
}

}  // namespace granary::pool
