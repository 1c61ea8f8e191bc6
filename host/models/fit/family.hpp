#pragma once

#include <span>
#include <string>
#include <vector>

#include "host/models/fit/form.hpp"

namespace granary::fit {

struct Parameter {
  std::string name;
  bool positive = true;  ///< Otherwise any finite number.
  double most = infinity;
};

/// A row of the table of families.
struct Family {
  std::string name;
  std::vector<Parameter> parameters;
  SharedForm (*form)(std::span<const double> values);
  std::string base;  ///< For a threshold form, the family that it is at threshold 0. The threshold comes last.
};

const std::vector<Family>& families();

/// Throws InputError, naming the nearest family.
const Family& find_family(const std::string& name);

/// The families that some words name, without repeats. A word is a name, a list with commas, or "all".
std::vector<std::string> chosen_families(const std::vector<std::string>& words);

}  // namespace granary::fit
