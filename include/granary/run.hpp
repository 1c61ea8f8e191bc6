#pragma once

#include "granary/compute.hpp"
#include "granary/error.hpp"
#include "granary/study.hpp"

namespace granary {

/// A model's figures for the last year. A figure that does not exist, such as the deficit with no ruin, is empty.
struct ModelSummary {
  std::string name;
  double initial_surplus = 0;
  double survival = 0;
  double survival_se = 0;
  double surplus_mean = 0;
  double surplus_p05 = 0;
  double surplus_p95 = 0;
  std::optional<double> deficit_mean;
  double capital = 0;  ///< For the study's target survival.
  std::vector<double> survival_by_year;
};

struct RunSummary {
  std::string digest;
  std::string device;
  std::uint64_t draws = 0;
  std::vector<ModelSummary> models;
  std::vector<std::string> warnings;
};

/// Validates and simulates a study. With a `result_file`, also writes the whole result there as HDF5.
/// Throws InputError for a fault in the study, and RunError for a failure of the machine.
RunSummary run(const Study& study, const Compute& compute = {}, const std::filesystem::path& result_file = {});

}  // namespace granary
