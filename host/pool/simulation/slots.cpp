#include "host/pool/simulation/slots.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/base/core/fail.hpp"
#include "host/base/core/invariant.hpp"
#include "host/base/core/keep_alive.hpp"

namespace granary::pool {
namespace {

template <class T>
void append_bytes(std::string& key, const T& value) {
  key.append(reinterpret_cast<const char*>(&value), sizeof value);
}

}  // namespace

u32 SlotProgram::sum(const std::vector<Part>& parts) {
  keep_alive();
  std::string key = "sum";
  for (const Part& part : parts) {
    append_bytes(key, part.series);
    append_bytes(key, part.attachment);
    append_bytes(key, part.width);
    for (const float weight : part.weights) append_bytes(key, weight);
    for (const double factor : part.drift) append_bytes(key, factor);
  }
  const auto [entry, added] = known_.try_emplace(key, ranges_.size());
  if (!added) return entry->second;
  ranges_.emplace_back(years_);
  for (auto first = parts.begin(); first != parts.end();) {
    const auto end =
        std::find_if(first, parts.end(), [&](const Part& part) { return part.series / 4 != first->series / 4; });
    add_term(entry->second, {first, end});
    first = end;
  }
  return entry->second;
}

// A layer of f x is f times a layer of x, whose attachment and width are divided by f. So a drift costs no draws.
void SlotProgram::add_term(u32 slot, std::span<const Part> parts) {
  const auto is_layer = [](const Part& part) { return part.attachment > 0 || std::isfinite(part.width); };
  BlockTerm added{std::ranges::any_of(parts, is_layer), std::vector<Term>(years_, {.slot = slot})};
  for (const Part& part : parts)
    for (std::size_t year = 0; year < years_; ++year) {
      const double drift = part.drift.empty() ? 1 : part.drift[year];
      const double attachment = part.attachment / drift;
      const double weight = part.weights[year] * drift;
      // No layer need be wider than the largest loss, with a margin for rounding, so every width is finite here.
      const double width = std::min(part.width / drift, 1.001 * tables_.largest(part.series) - attachment);
      if (width < 1e-30) continue;
      const u32 lane = part.series % 4;
      Term& term = added.years[year];
      term.slope.at[lane] = static_cast<float>(1 / width);
      term.intercept.at[lane] = static_cast<float>(-attachment / width);
      term.weight.at[lane] = static_cast<float>(added.layered ? weight * width : weight);
      ranges_[slot][year].high += weight * width;
    }
  block_terms_[parts[0].series / 4].push_back(std::move(added));
}

u32 SlotProgram::net(u32 gross, const std::vector<float>& constants,
                     const std::vector<std::vector<RecoveryBand>>& bands) {
  std::string key = "net";
  append_bytes(key, gross);
  std::vector<Interval> ranges = ranges_[gross];
  for (std::size_t year = 0; year < years_; ++year) {
    append_bytes(key, constants[year]);
    ranges[year] = {ranges[year].low + constants[year], ranges[year].high + constants[year]};
    for (const RecoveryBand& band : bands[year]) {
      for (const float value : {band.attachment, band.low, band.high, band.amount}) append_bytes(key, value);
      append_bytes(key, band.slot);
      ranges[year] = {ranges[year].low + range(band, year).low, ranges[year].high + range(band, year).high};
    }
  }
  const auto [entry, added] = known_.try_emplace(key, ranges_.size());
  if (!added) return entry->second;
  ranges_.push_back(ranges);
  nets_.push_back({{entry->second, gross, static_cast<u32>(bands[0].size()), 0}, constants, bands});
  return entry->second;
}

Interval SlotProgram::range(const RecoveryBand& band, std::size_t year) const {
  const auto added = [&](double x) {
    return band.amount * std::clamp<double>(x - band.attachment, band.low, band.high);
  };
  const double at_low = added(ranges_[band.slot][year].low);
  const double at_high = added(ranges_[band.slot][year].high);
  return {std::min(at_low, at_high), std::max(at_low, at_high)};
}

// Under a factor, a series takes no random numbers of its own. A block that no slot reads can then be left out, and the
// others draw the same losses.
std::vector<u32> SlotProgram::drawn_blocks() const {
  std::vector<u32> blocks;
  if (tables_.factor.empty()) {
    blocks.resize(ceil_div(tables_.curves.size(), 4));
    std::iota(blocks.begin(), blocks.end(), 0);
  } else {
    for (const auto& [block, terms] : block_terms_) blocks.push_back(block);
  }
  return blocks;
}

// The factor is triangular, unless it was turned for Sobol points.
std::size_t SlotProgram::columns_of(u32 block) const {
  return tables_.sobol ? tables_.rank : std::min<std::size_t>(4 * block + 4, tables_.rank);
}

std::vector<SeriesBlock> SlotProgram::series_blocks() const {
  std::vector<SeriesBlock> blocks;
  for (const u32 index : drawn_blocks()) {
    SeriesBlock& block = blocks.emplace_back();
    for (u32 lane = 0; lane < 4 && 4 * index + lane < tables_.curves.size(); ++lane) {
      const Curve& curve = tables_.curves[4 * index + lane];
      block.tables[lane] = curve.table;
      block.scale.at[lane] = curve.placement.scale;
      block.offset.at[lane] = curve.placement.offset;
      block.warped |= curve.placement.warped << lane;
    }
    block.counts.ends_in_triangle = !tables_.sobol && index < tables_.rank / 4;
    block.counts.full_blocks = block.counts.ends_in_triangle != 0 ? index : tables_.rank / 4;
    if (const auto terms = block_terms_.find(index); terms != block_terms_.end()) {
      block.counts.layered_terms = std::ranges::count(terms->second, true, &BlockTerm::layered);
      block.counts.plain_terms = terms->second.size() - block.counts.layered_terms;
    }
  }
  return blocks;
}

std::vector<Four> SlotProgram::factor_columns() const {
  std::vector<Four> columns;
  for (const u32 block : drawn_blocks())
    for (std::size_t column = 0; column < columns_of(block); ++column) {
      Four& four = columns.emplace_back();
      for (u32 lane = 0; lane < 4 && 4 * block + lane < tables_.curves.size(); ++lane)
        four.at[lane] = tables_.factor[(4 * block + lane) * tables_.rank + column];
    }
  return columns;
}

std::vector<Term> SlotProgram::terms() const {
  std::vector<Term> all;
  for (std::size_t year = 0; year < years_; ++year)
    for (const auto& [block, terms] : block_terms_)
      for (const bool layered : {false, true})
        for (const BlockTerm& entry : terms)
          if (entry.layered == layered) all.push_back(entry.years[year]);
  return all;
}

u32 SlotProgram::normals() const {
  if (tables_.table_years) return 0;
  return static_cast<u32>(tables_.factor.empty() ? tables_.curves.size() : tables_.rank);
}

// One year alone is the same with and without persistence.
bool SlotProgram::is_extended() const {
  return tables_.table_years || tables_.frailty || (tables_.persistence != 0 && years_ > 1);
}

LossExtension SlotProgram::upload_extension(Arena& arena) const {
  if (const TableYears* table = tables_.table_years.get()) {
    ensure(table->loss_costs.size() < 1U << 31, "a gather takes signed 32-bit indices");
    return {.table_years = arena.keep(table->loss_costs), .year_choice = table->choice.on(arena)};
  }
  return {.persistence = static_cast<float>(tables_.persistence),
          .renewal = static_cast<float>(std::sqrt(1 - square(tables_.persistence))),
          .frailty = tables_.frailty ? arena.keep(std::vector{*tables_.frailty}) : nullptr,
          .scratch_words = 4 * (normals() / 4 + 1)};
}

Recorder SlotProgram::sobol_recorder(Device& device, const YearKernel& kernel, Arena& arena) const {
  const SobolYearKernel sobol{
      {kernel, upload_extension(arena)},
      {arena.keep(tables_.sobol->directions), arena.keep(std::vector{tables_.sobol->normal_size})}};
  return recorder_for(device, sobol, arena);
}

// What the kernel relies on, and cannot check for itself.
void SlotProgram::check_invariants() const {
  ensure(normals() / 4 < blocks_per_year, "a year's random numbers end before the next year's");
  ensure(tables_.factor.size() == tables_.curves.size() * tables_.rank, "the factor is series by rank");
  ensure(!tables_.t_table || !tables_.factor.empty(), "a t copula has a factor");
  for (const Net& net : nets_) {
    ensure(net.slot.gross < net.slot.slot, "a net amount comes after its gross one");
    for (const std::vector<RecoveryBand>& bands : net.bands) {
      ensure(bands.size() == net.slot.bands, "a net amount has as many bands in every year");
      for (const RecoveryBand& band : bands)
        ensure(band.slot < net.slot.slot, "a band reads a slot that is already set");
    }
  }
}

LossModel SlotProgram::upload(Arena& arena, u64 seed, Purpose purpose, bool shocked) const {
  if (ranges_.size() * years_ > 1U << 22)
    reject("the models and treaties need too many distinct sums; split them among cases");
  const std::vector<SeriesBlock> blocks = series_blocks();
  std::vector<NetSlot> nets;
  std::vector<RecoveryBand> bands;
  for (std::size_t year = 0; year < years_; ++year)
    for (const Net& net : nets_) {
      nets.emplace_back(net.slot).constant = net.constants[year];
      bands.insert(bands.end(), net.bands[year].begin(), net.bands[year].end());
    }
  check_invariants();
  return {.series_stream = stream_for(seed, StreamOwner::pool, static_cast<u32>(purpose)),
          .common_stream = stream_for(seed, StreamOwner::pool, static_cast<u32>(purpose) + 1),
          .block_count = static_cast<u32>(blocks.size()),
          .blocks = arena.keep(blocks),
          .normal_blocks = normals() / 4,
          .spare_normals = normals() % 4,
          .factor = arena.keep(factor_columns()),
          .t_table = tables_.t_table ? arena.keep(std::vector{*tables_.t_table}) : nullptr,
          .shock_threshold = tables_.shock_threshold,
          .shock_loss_cost = shocked ? tables_.shock_loss_cost : 0,
          .slot_count = static_cast<u32>(ranges_.size()),
          .net_count = static_cast<u32>(nets_.size()),
          .terms = arena.keep(terms()),
          .nets = arena.keep(nets),
          .net_bands = arena.keep(bands)};
}

double SlotProgram::work() const {
  const double series = 4.0 * drawn_blocks().size();
  double work = tables_.rank + series * (1 + tables_.rank / 100.0);
  for (const auto& [block, terms] : block_terms_) work += static_cast<double>(terms.size()) / 8;
  return work * years_;
}

}  // namespace granary::pool
