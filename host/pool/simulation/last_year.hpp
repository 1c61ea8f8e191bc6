#pragma once

#include <algorithm>

#include "host/base/core/numbers.hpp"
#include "host/base/results/result.hpp"

namespace granary::pool {

/// One model's figures in a run's result. Those that vary by year are taken in the last.
class LastYear {
 public:
  LastYear(const Result& run, std::size_t model) : run_(run), model_(model) {}

  double operator[](const std::string& name) const { return run_.row(name, model_).back(); }
  [[nodiscard]] Estimate estimate(const std::string& name) const { return {(*this)[name], (*this)[name + "_se"]}; }

  /// Of the surplus. It must be one of the stored percentiles.
  [[nodiscard]] Estimate percentile(double percent) const {
    const std::vector<double>& stored = run_.values<double>("percentile");
    const auto from_end = stored.end() - std::ranges::find(stored, percent);
    const auto pick = [&](const std::string& name) { return *(run_.row(name, model_).end() - from_end); };
    return from_end > 0 ? Estimate{pick("surplus_percentile"), pick("surplus_percentile_se")} : Estimate{};
  }

 private:
  const Result& run_;
  std::size_t model_;
};

}  // namespace granary::pool
