#include "kernels/weather/extremal.hpp"

namespace granary::GRANARY_TARGET {

// (z^shape - 1) / shape, by its series where the difference would cancel.
GRANARY_FN Real standard_gev(Real log_z, Real shape) {
  const Real x = shape * log_z;
  const Mask small = abs(x) < 0.25F;
  const Real series = polynomial(x, 1.F, 1.F / 2, 1.F / 6, 1.F / 24, 1.F / 120, 1.F / 720);
  return select(small, log_z * series, (exp(x) - 1.F) / select(small, splat(1.F), shape));
}

GRANARY_FN void run(const WeatherSeasons& kernel, Work work) {
  const FieldTables& tables = kernel.fields;
  ExtremalFunctions record(tables, work);
  record.simulate();
  const u64 record_values = u64{tables.seasons} * tables.sites;
  for (u32 season = 0; season < tables.seasons; ++season)
    for (u32 site = 0; site < tables.sites; ++site) {
      const float* margin = kernel.margins + (3 * site * tables.stride + work.first);
      const Real log_z = record.law().log_frechet(record.level(season, site));
      const Real value =
          fma(load(margin + tables.stride), standard_gev(log_z, load(margin + 2 * tables.stride)), load(margin));
      float* out = kernel.values + (work.first * record_values + season * tables.sites + kernel.station_of_site[site]);
      GRANARY_UNROLL
      for (u32 i = 0; i < lanes; ++i) out[i * record_values] = lane(value, i);
    }
}

GRANARY_KERNEL(WeatherSeasons);

}  // namespace granary::GRANARY_TARGET
