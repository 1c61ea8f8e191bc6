#include <cmath>

#include "host/base/core/words.hpp"
#include "host/pool/history/derive.hpp"

namespace granary::history {
namespace {

/// A trend is far from the last year's liability if it starts this much above or below it.
constexpr double far_off = 0.25;

struct Findings {
  std::vector<std::string> discontinued, vanished, from_region, from_pool, far, heavy;
  std::size_t clamped = 0;
  double last_liability = 0;
  double first_liability = 0;
};

Findings survey(const std::vector<FittedSeries>& series) {
  Findings found;
  for (const FittedSeries& each : series) {
    const std::string label = each.history.label();
    const double last = each.history.liability.back();
    found.clamped += each.history.clamped();
    found.last_liability += last;
    found.first_liability += each.exposure.liability;
    if (!each.simulated()) {
      (last > 0 ? found.vanished : found.discontinued).push_back(label);
      continue;
    }
    if (each.source != Source::own)
      (each.source == Source::region ? found.from_region : found.from_pool).push_back(label);
    else if (each.own.fits.front().distribution->moment_limit() <= 1)
      found.heavy.push_back(label);
    const double change = each.exposure.liability / last - 1;
    if (std::abs(change) > far_off) found.far.push_back(fmt::format("{} ({:+.0f}%)", label, 100 * change));
  }
  return found;
}

}  // namespace

void note_series(const std::string& name, const std::vector<FittedSeries>& series, Trend trend, Notes& notes) {
  const Findings found = survey(series);
  if (found.clamped > 0)
    notes.inform("{}: clamped {} of the yearly loss costs to [0, 1]", name, format_count(found.clamped));
  if (!found.discontinued.empty())
    notes.inform("{}: not simulated, for want of liability in the last year: {}", name, join(found.discontinued, 12));
  if (!found.vanished.empty())
    notes.warn("{}: not simulated, as the liability trend reaches zero by year 1 (--trend flat keeps them): {}", name,
               join(found.vanished, 12));
  const auto fall_back = [&](const std::vector<std::string>& labels, const char* whose) {
    if (labels.empty()) return;
    notes.warn("{}: {} distribution stands in for series with under {} years, under {} distinct losses or no fit: {}",
               name, whose, fewest_years, fewest_distinct_losses, join(labels, 12));
  };
  fall_back(found.from_region, "the region's");
  fall_back(found.from_pool, "the whole pool's");
  if (!found.heavy.empty())
    notes.warn("{}: only the cap keeps the mean loss cost finite for {}", name, join(found.heavy, 12));
  if (!found.far.empty())
    notes.warn("{}: year 1's liability is {} in all, against {} last observed, and is over {} off for {}; {}", name,
               format_money(found.first_liability), format_money(found.last_liability), format_percent(far_off, 0),
               join(found.far, 6), trend == Trend::line ? "see --trend anchored and --trend flat" : "see --trend flat");
}

}  // namespace granary::history
