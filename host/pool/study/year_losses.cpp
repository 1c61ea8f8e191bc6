#include "host/pool/study/year_losses.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#include "host/base/core/base64.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/stats/describe.hpp"

namespace granary {
namespace {

static_assert(std::endian::native == std::endian::little, "packed tables are little-endian");

// Up to this many numbers are written out for people to read.
constexpr std::size_t most_spelt_out = 20'000;
// No loss cost is this large, and nearly every amount of money is.
constexpr float surely_an_amount = 100;

template <class T>
std::string packed(const std::vector<T>& values) {
  return '"' + to_base64({reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)}) + '"';
}

template <class T>
std::vector<T> unpacked(const Setting& text) {
  const std::optional<std::string> bytes = from_base64(text.text());
  if (!bytes || bytes->empty() || bytes->size() % sizeof(T) != 0)
    text.reject(
        fmt::format("must be a list, or {}-byte floats in base 64; name a file with the key 'file'", sizeof(T)));
  std::vector<T> values(bytes->size() / sizeof(T));
  std::memcpy(values.data(), bytes->data(), bytes->size());
  if (!std::ranges::all_of(values, [](T value) { return value >= 0 && std::isfinite(value); }))
    text.reject("holds a number that is negative or not finite");
  return values;
}

std::vector<float> read_loss_cost_rows(const Setting& rows, std::size_t series) {
  std::vector<float> values;
  if (rows.kind() == Setting::Kind::text) {
    values = unpacked<float>(rows);
  } else {
    for (const Setting& row : rows.items()) {
      if (row.items().size() != series)
        row.reject(
            fmt::format("a year must have {} loss costs, one for each series, not {}", series, row.items().size()));
      for (const double value : row.numbers({0, 1e30, false, false})) values.push_back(static_cast<float>(value));
    }
  }
  if (values.empty() || values.size() % series != 0)
    rows.reject(fmt::format("must hold one or more whole years of {} series", series));
  return values;
}

YearLosses read_held_years(const Setting& table, std::size_t series) {
  table.allow({"loss_costs", "weights", "file"});
  YearLosses read{read_loss_cost_rows(table.at("loss_costs"), series)};
  const Setting* weights = table.find("weights");
  if (weights == nullptr) return read;
  read.weights = weights->kind() == Setting::Kind::text ? unpacked<double>(*weights) : weights->numbers(non_negative);
  if (const std::size_t years = read.loss_costs.size() / series; read.weights.size() != years)
    weights->reject(fmt::format("must have {} numbers, one for each year, not {}", years, read.weights.size()));
  return read;
}

void check_sizes(const Setting& table, const YearLosses& read, const Simulation& simulation, Notes& notes) {
  if (const double total = sum_of(read.weights); !read.weights.empty() && !positive.holds(total))
    table.reject(fmt::format("the weights must add up to a finite number above 0, not {}", total));
  const float largest = std::ranges::max(read.loss_costs);
  if (largest > std::max<double>(surely_an_amount, simulation.cap))
    table.reject(
        fmt::format("the largest loss is {:.3g} times its series' liability. If the table holds money, set values = "
                    "\"amounts\" and give liabilities in the same unit",
                    largest));
  const auto capped =
      std::ranges::count_if(read.loss_costs, [&](float x) { return x > static_cast<float>(simulation.cap); });
  if (capped > 0)
    notes.warn(
        "{}: {} of the table's loss costs lie above simulation.cap, {}, and are cut to it; the largest is {:.3g}",
        table.place(), format_count(capped), simulation.cap, largest);
}

// The fewest digits that a TOML reader, which reads doubles, turns back into the same float.
std::string float_text(float value) {
  const std::string shortest = fmt::format("{}", value);
  return static_cast<float>(std::strtod(shortest.c_str(), nullptr)) == value ? shortest : toml_number(value);
}

}  // namespace

YearLosses read_year_losses(const Setting& table, const std::vector<Series>& series, const Simulation& simulation,
                            Notes& notes) {
  const bool in_file = table.find("file") != nullptr || table.find("loss_costs") == nullptr;
  YearLosses read = in_file ? read_year_loss_file(table, series, notes) : read_held_years(table, series.size());
  check_sizes(table, read, simulation, notes);
  return read;
}

std::vector<std::pair<std::string, std::string>> year_loss_keys(const YearLosses& table, std::size_t series) {
  const bool spelt_out = table.loss_costs.size() <= most_spelt_out && series > 0;
  std::string rows;
  for (std::size_t first = 0; spelt_out && first < table.loss_costs.size(); first += series) {
    std::vector<std::string> cells;
    for (std::size_t i = first; i < std::min(first + series, table.loss_costs.size()); ++i)
      cells.push_back(float_text(table.loss_costs[i]));
    rows += "  [" + join(cells) + "],\n";
  }
  std::vector<std::pair<std::string, std::string>> keys{
      {"loss_costs", spelt_out ? "[\n" + rows + "]" : packed(table.loss_costs)}};
  if (table.weights.empty()) return keys;
  std::vector<std::string> weights;
  for (std::size_t year = 0; spelt_out && year < table.weights.size(); ++year)
    weights.push_back(toml_number(table.weights[year]));
  keys.emplace_back("weights", spelt_out ? "[" + join(weights) + "]" : packed(table.weights));
  return keys;
}

}  // namespace granary
