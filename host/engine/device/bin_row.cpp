#include "host/engine/device/bin_row.hpp"

#include <algorithm>
#include <cstring>
#include <utility>
#include <vector>

namespace granary {
namespace {

// The bins of a whole study lie far from the CPU. So a row is first counted in cells of half their size, which every
// row reuses and the nearest cache keeps. A cell's high half is a count and its low half a sum of positions, so a code
// costs one addition.
constexpr u64 one_code = u64{1} << 32;
constexpr std::size_t most_codes_in_cell = one_code >> bin_shift;

constexpr std::size_t line_bytes = 64;
constexpr std::size_t line_codes = line_bytes / sizeof(u32);
constexpr std::size_t line_bins = line_bytes / sizeof(Bin);
constexpr std::size_t line_cells = line_bytes / sizeof(u64);
constexpr std::size_t codes_ahead = 32 * line_codes;

void add_to_cell(u32 code, u64* cells) { cells[code >> bin_shift] += one_code + (code & position_mask); }

// Meanwhile the bins are fetched, so that they are at hand when the cells are emptied into them.
void count_in_cells(std::span<const u32> codes, std::span<const Bin> bins, u64* cells) {
  const std::size_t lines = codes.size() / line_codes;
  for (std::size_t line = 0; line < lines; ++line) {
    const std::size_t first = line * line_codes;
    if (first + codes_ahead < codes.size()) __builtin_prefetch(&codes[first + codes_ahead]);
    if (line * line_bins < bins.size()) __builtin_prefetch(&bins[line * line_bins], 1, 2);
#pragma GCC unroll 8
    for (std::size_t i = 0; i < line_codes; i += 2) {
      u64 two = 0;  // Loads and stores set the pace, so one load brings two codes.
      std::memcpy(&two, &codes[first + i], sizeof two);
      add_to_cell(static_cast<u32>(two), cells);
      add_to_cell(static_cast<u32>(two >> 32), cells);
    }
  }
  for (const u32 code : codes.subspan(lines * line_codes)) add_to_cell(code, cells);
}

void empty_cell(u64& cell, Bin& bin) {
  const u64 held = std::exchange(cell, 0);
  bin = {bin.count + held / one_code, bin.sum + held % one_code};
}

// Cells are tested a line at a time: in the tails, a test of each one would often be mispredicted.
void empty_cells(u64* cells, std::span<Bin> bins) {
  std::size_t first = 0;
  for (; first + line_cells <= bins.size(); first += line_cells) {
    u64 any_held = 0;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < line_cells; ++i) any_held |= cells[first + i];
    if (any_held == 0) continue;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < line_cells; ++i) empty_cell(cells[first + i], bins[first + i]);
  }
  for (; first < bins.size(); ++first) empty_cell(cells[first], bins[first]);
}

void bin_through_cells(std::span<const u32> codes, std::span<Bin> bins) {
  thread_local std::vector<u64> cells;
  if (cells.size() < bins.size()) cells.resize(bins.size());
  for (std::size_t first = 0; first < codes.size(); first += most_codes_in_cell) {
    count_in_cells(codes.subspan(first, std::min(most_codes_in_cell, codes.size() - first)), bins, cells.data());
    empty_cells(cells.data(), bins);
  }
}

void bin_directly(std::span<const u32> codes, std::span<Bin> bins) {
  for (const u32 code : codes) {
    Bin& bin = bins[code >> bin_shift];
    ++bin.count;
    bin.sum += code & position_mask;
  }
}

}  // namespace

void bin_row(std::span<const u32> codes, std::span<Bin> bins) {
  // With fewer codes than there are lines of cells, looking through the cells would cost more than they save.
  if (codes.size() * line_cells < bins.size())
    bin_directly(codes, bins);
  else
    bin_through_cells(codes, bins);
  bins[no_code] = {};
}

}  // namespace granary
