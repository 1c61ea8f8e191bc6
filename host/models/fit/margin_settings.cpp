#include "host/models/fit/margin_settings.hpp"

#include "host/models/fit/family.hpp"

namespace granary {

Distribution read_distribution(const Setting& table, std::vector<std::string> other_keys) {
  other_keys.emplace_back("family");
  if (table.find("family") == nullptr) {  // Perhaps it is misspelt, which allow() will show.
    for (const fit::Family& family : fit::families())
      for (const fit::Parameter& parameter : family.parameters) other_keys.push_back(parameter.name);
    table.allow(other_keys);
  }
  const fit::Family& family = fit::families()[table.at("family").choice(family_names())];
  for (const fit::Parameter& parameter : family.parameters) other_keys.push_back(parameter.name);
  table.allow(other_keys);
  std::vector<double> values;
  values.reserve(family.parameters.size());
  for (const fit::Parameter& parameter : family.parameters)
    values.push_back(
        table.at(parameter.name)
            .number({parameter.positive ? 0 : -infinity, parameter.most, true, parameter.most == infinity}));
  return {family, values};
}

}  // namespace granary
