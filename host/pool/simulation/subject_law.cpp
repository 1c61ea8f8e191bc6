#include "host/pool/simulation/subject_law.hpp"

#include <cmath>

#include "host/pool/simulation/layer_draws.hpp"

namespace granary::pool {
namespace {

// A limit counts as reached from this far below it, as a part of its size, since a point mass may lie exactly on it.
// Closed forms are rounded as doubles are, and draws as floats are.
constexpr double exact_slack = 1e-12;
constexpr double sampled_slack = 1e-6;

}  // namespace

SubjectLaw exact_law(const LossCost& law, double attachment, double width, double factor) {
  const auto expect = [=](const std::vector<Piece>& pieces) {
    double sum = 0;
    for (const Piece& piece : pieces) {
      const double start = piece.from / factor;
      sum += piece.slope * factor * law.layer_mean(attachment + start, std::min(piece.high / factor, width - start));
    }
    return Estimate{sum, 0};
  };
  return {expect, [=](double x) { return x / factor < width ? law.survival(attachment + x / factor) : 0; },
          [=](double x) { return x / factor <= width * (1 + exact_slack) ? law.reaches(attachment + x / factor) : 0; }};
}

// With an infinite variance, an unlimited piece is taken as the known mean less a bounded remainder.
SubjectLaw sampled_law(const std::shared_ptr<const Histogram>& draws, double centre, double mean, bool heavy) {
  const auto expect = [=](const std::vector<Piece>& pieces) {
    return draws->mean_of([&](double deviation) {
      double sum = 0;
      for (const Piece& piece : pieces) {
        sum += piece.at(centre + deviation);
        if (heavy && std::isinf(piece.high)) sum += piece.slope * (mean - centre - deviation);
      }
      return sum;
    });
  };
  const auto above = [=](double x) { return std::isinf(x) ? 0 : 1 - draws->share_at_most(x - centre).value; };
  return {expect, [=](double x) { return above(x + sampled_slack * mean); },
          [=](double x) { return above(x * (1 - sampled_slack)); },
          [=](const Piece& layer) { return layer_draws(*draws, centre, layer); }};
}

Estimate price_with_risk(const PlacedTreaty& treaty, const SubjectLaw& law, double subject_mean) {
  const Treaty& terms = treaty.terms;
  if (law.draws_of) {
    const std::vector<loads::Draws> draws = law.draws_of(treaty.pieces().front());
    return terms.wang ? loads::wang_price(draws, *terms.wang) : loads::deviation_price(draws, *terms.sd_load);
  }
  const auto exceeds = [&](double paid) { return law.exceeds(treaty.attachment + paid); };
  const double width = terms.layer.width;
  const double whole = terms.wang ? loads::wang_price(exceeds, width, subject_mean, *terms.wang)
                                  : loads::deviation_price(exceeds, width, subject_mean, *terms.sd_load);
  return {terms.share * whole, 0};
}

double attachment_for(const Layer& layer, const SubjectLaw& law, double subject_mean, const std::string& what) {
  const auto layer_mean = [&](double attachment) { return law.expect({{attachment, 0, layer.width, 1}}).value; };
  // The draws' own mean may fall short of the known one by sampling error, which is no fault of the terms.
  const bool takes_all =
      law.reaches(layer.width * (1 + 10 * sampled_slack)) == 0 && layer_mean(0) <= (1 - *layer.ler) * subject_mean;
  return takes_all ? 0 : solve_attachment(layer_mean, subject_mean, layer, what);
}

}  // namespace granary::pool
