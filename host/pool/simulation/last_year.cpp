#include "host/pool/simulation/last_year.hpp"

#include <algorithm>
#include <optional>

#include "host/pool/simulation/measures.hpp"

namespace granary::pool {
namespace {

// A name such as surplus_p05_se, taken apart.
struct PercentileName {
  double percent;
  std::string array;
};

std::optional<PercentileName> as_percentile(const std::string& name) {
  constexpr std::string_view prefix = "surplus_p";
  if (!name.starts_with(prefix) || std::isdigit(name[prefix.size()]) == 0) return std::nullopt;
  std::size_t digits = 0;
  const int percent = std::stoi(name.substr(prefix.size()), &digits);
  return PercentileName{static_cast<double>(percent), "surplus_percentile" + name.substr(prefix.size() + digits)};
}

}  // namespace

std::string error_name(const Result& group, const std::string& name) {
  return name + (group.has(name + "_total_se") ? "_total_se" : "_se");
}

bool LastYear::has(const std::string& name) const {
  const std::optional<PercentileName> percentile = as_percentile(name);
  return run_.has(percentile ? percentile->array : name);
}

double LastYear::operator[](const std::string& name) const {
  if (const std::optional<PercentileName> percentile = as_percentile(name)) {
    const std::vector<double>& stored = run_.values<double>("percentile");
    const auto from_end = stored.end() - std::ranges::find(stored, percentile->percent);
    return from_end > 0 ? *(run_.row(percentile->array, model_).end() - from_end) : absent;
  }
  const Measure* measure = find_measure(name);
  const std::vector<double> values = run_.row(name, model_);
  return measure != nullptr && measure->kind == Measure::Kind::terms ? values.front() : values.back();
}

Estimate LastYear::estimate(const std::string& name) const {
  for (const char* suffix : {"_total_se", "_se"})
    if (has(name + suffix)) return {(*this)[name], (*this)[name + suffix]};
  return {(*this)[name]};
}

}  // namespace granary::pool
