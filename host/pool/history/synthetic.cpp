#include "host/pool/history/synthetic.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/core/fail.hpp"
#include "host/base/core/random.hpp"
#include "host/base/stats/special.hpp"
#include "host/base/tables/csv.hpp"

namespace granary::history {
namespace {

/// Crops of one kind like the same weather.
constexpr int crop_kinds = 6;
constexpr double most_rows = 2e7;

double standard_normal(Random& random) { return normal_quantile(random.uniform()); }

/// What a stream of random numbers is for. Other values would give another history for the same seed.
enum class Purpose : u32 { nation = 0, crop_kind = 1, neighbours = 2, region = 3, crop = 4, regional_crop = 5 };

/// Standard normal causes of loss, each shared by a part of the business in one year.
class Causes {
 public:
  explicit Causes(std::uint64_t seed) : seed_(seed) {}

  [[nodiscard]] double national(int year) const { return draw(Purpose::nation, 0, year); }
  [[nodiscard]] double of_kind(int crop, int year) const { return draw(Purpose::crop_kind, crop % crop_kinds, year); }
  /// Neighbours share half of it.
  [[nodiscard]] double regional(int region, int year) const {
    return (draw(Purpose::neighbours, region, year) + draw(Purpose::neighbours, region + 1, year)) / std::sqrt(2);
  }
  /// A source for the traits of a region, a crop or a region's crop.
  [[nodiscard]] Random traits(Purpose purpose, u64 subject) const {
    return {stream_for(seed_, StreamOwner::history, static_cast<u32>(purpose)), subject};
  }

 private:
  [[nodiscard]] double draw(Purpose purpose, u64 subject, u64 year) const {
    Random random = traits(purpose, subject << 32 | year);
    return standard_normal(random);
  }

  std::uint64_t seed_;
};

/// One region's crop.
struct Business {
  int first = 0;  ///< Its years, from 0, and up to `end`.
  int end = 0;
  double liability = 0;  ///< In the last year.
  double growth = 0;
  double mean = 0;        ///< The loss cost is lognormal before it is capped,
  double volatility = 0;  ///< with this sigma.
  double systemic = 0;    ///< Its correlation with its region's and the country's weather.
  double quiet = 0;       ///< The chance of a year with no claim.
};

Business business_of(const Causes& causes, const SynthesizeOptions& options, int region, int crop, Random& random) {
  Random of_region = causes.traits(Purpose::region, region);
  Random of_crop = causes.traits(Purpose::crop, crop);
  // Staples are grown nearly everywhere, and every crop somewhere.
  if (crop % options.regions != region && random.uniform() > 0.2 + 8.0 / (8 + crop)) return {};
  Business made{.end = options.years};
  if (crop >= 8 && random.uniform() < 0.5) made.first = static_cast<int>(random.below(options.years * 3 / 4 + 1));
  if (crop >= 20 && random.uniform() < 0.1) made.end -= static_cast<int>(random.below(options.years - made.first));
  made.liability = 1.2e8 * std::exp(0.9 * standard_normal(of_region)) / std::pow(1 + crop, 1.15);
  made.liability *= std::exp(0.6 * standard_normal(random));
  made.growth = 0.01 + 0.025 * of_region.uniform();
  made.mean = 0.05 + 0.05 * of_region.uniform();
  made.mean *= std::exp(0.25 * standard_normal(of_crop));
  made.volatility = 0.6 + 0.7 * of_crop.uniform();
  made.systemic = 0.3 + 0.55 * of_crop.uniform();
  made.quiet = 0.4 / (1 + made.liability / 3e5);
  return made;
}

double invented_loss_cost(const Business& business, double weather, double own) {
  const double z = business.systemic * weather + std::sqrt(1 - business.systemic * business.systemic) * own;
  if (normal_cdf(z) < business.quiet) return 0;
  return std::min(1.0, business.mean * std::exp(business.volatility * (z - business.volatility / 2)));
}

}  // namespace

std::string synthetic_history(const SynthesizeOptions& options) {
  if (static_cast<double>(options.years) * options.regions * options.crops > most_rows)
    reject("{} years, {} regions and {} crops are too many: their product may be {}", options.years, options.regions,
           options.crops, most_rows);
  const Causes causes(options.seed);
  CsvWriter csv({"year", "region", "crop", "liability", "premium", "indemnity"});
  for (int region = 0; region < options.regions; ++region)
    for (int crop = 0; crop < options.crops; ++crop) {
      Random random = causes.traits(Purpose::regional_crop, static_cast<u64>(region) << 32 | static_cast<u64>(crop));
      const Business business = business_of(causes, options, region, crop, random);
      for (int year = business.first; year < business.end; ++year) {
        const int ago = options.years - 1 - year;
        const double liability =
            std::ceil(business.liability * std::exp(0.05 * standard_normal(random) - business.growth * ago));
        // The weights' squares add up to 1, so the weather is standard normal too.
        const double weather =
            0.48 * causes.national(year) + 0.8 * causes.regional(region, year) + 0.36 * causes.of_kind(crop, year);
        const double own = standard_normal(random);
        csv.number(options.last_year - ago).text(fmt::format("SYN{:02}", region + 1));
        csv.text(fmt::format("synthetic crop {:03}", crop + 1));
        for (const double part : {1.0, 1.15 * business.mean, invented_loss_cost(business, weather, own)})
          csv.digits(fmt::format("{:.0f}", liability * part));
        csv.end_row();
      }
    }
  return csv.str();
}

}  // namespace granary::history
