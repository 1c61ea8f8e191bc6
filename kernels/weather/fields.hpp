#pragma once

#include "kernels/core/shared.hpp"

/// The kernels that simulate max-stable fields. One item is a *record*: a run of seasons at every site, under
/// parameters of its own.
namespace granary {

enum class MaxStable : u32 { schlather, brown_resnick, extremal_t, independent };
enum class Correlogram : u32 { matern, powexp, cauchy };

/// The high word of a random counter holds a site's number in its top 12 bits, then a round, and a stage in the last 2.
inline constexpr u32 site_shift = 20;
inline constexpr u32 most_sites = 1U << (32 - site_shift);

/// A proposed function is tried at this many earlier sites before the rest of it is drawn.
inline constexpr u32 screened_sites = 6;
/// The words that describe a proposal which has passed that screen.
inline constexpr u32 proposal_words = screened_sites + 4;
/// The nodes of the quadrature for the Matérn correlation.
inline constexpr u32 matern_nodes = 160;

struct FieldTables {
  MaxStable process;
  Correlogram correlogram;
  u32 sites;
  u32 seasons;
  const float* log_distance;  ///< Of sites i > j, at i (i - 1) / 2 + j.
  const u32* neighbours;      ///< [site][screened_sites]: the nearest earlier sites, repeated if there are too few.
  const float* parameters;    ///< [log range, smoothness, degrees of freedom][stride].
  u32 stride;
  u32 first_record;
  Stream stream;

  /// Sites are worked on in fours.
  [[nodiscard]] GRANARY_SHARED_FN u32 width() const { return (sites + 3) / 4 * 4; }
  [[nodiscard]] GRANARY_SHARED_FN u32 factor_words() const { return width() * (width() + 4) / 2; }
  /// The least power of two above the number of seasons.
  [[nodiscard]] GRANARY_SHARED_FN u32 queue_length() const {
    u32 length = 1;
    while (length <= seasons) length *= 2;
    return length;
  }
  [[nodiscard]] GRANARY_SHARED_FN ScratchSize scratch() const {
    const u32 screen = (screened_sites + 1) * (width() + screened_sites) + width();
    return {2 * width(), factor_words() + matern_nodes + screen + (seasons + 1) * sites + 2 * queue_length() +
                             (seasons + 2) * proposal_words};
  }
};

/// Writes seasons on GEV margins.
struct WeatherSeasons {
  FieldTables fields;
  const u32* station_of_site;
  const float* margins;  ///< [site][location, scale, shape][stride]. A negative scale mirrors the GEV, for minima.
  float* values;         ///< [record][season][station].

  [[nodiscard]] GRANARY_SHARED_FN ScratchSize scratch() const { return fields.scratch(); }
};

struct SiteTriplet {
  u32 a;
  u32 b;
  u32 c;
  u32 group;
  float weight;  ///< The seasons that all three sites have, over the size of the group.
};

/// Ranks a simulated record, and measures how far its triplet coefficients lie from the observed ones.
struct TripletDistance {
  FieldTables fields;
  const u32* present;   ///< [site][season]: 0 where the observed record has a gap.
  const float* scores;  ///< [site][rank from 0]: the observed 1 / z in order, which carries the ties over.
  const SiteTriplet* triplets;
  u32 triplet_count;
  u32 groups;
  const float* observed;   ///< [group]: the mean coefficient.
  const float* root_size;  ///< [group].
  float* distances;        ///< [record].

  [[nodiscard]] GRANARY_SHARED_FN ScratchSize scratch() const {
    const ScratchSize size = fields.scratch();
    return {size.fast, size.bulk + (fields.sites + 1) * (fields.seasons + 3) + groups};
  }
};

}  // namespace granary
