#include "host/models/fit/family.hpp"

#include <algorithm>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/models/fit/distribution.hpp"

namespace granary::fit {
namespace {

using Numbers = std::span<const double>;

template <SharedForm (*make)(double, double)>
SharedForm of_two(Numbers values) {
  return make(values[0], values[1]);
}

SharedForm exponential_of(Numbers values) { return gpd_form(0, values[0]); }
SharedForm gev_of(Numbers values) { return gev_form(values[0], values[1], values[2]); }

template <SharedForm (*make)(Numbers)>
SharedForm with_threshold(Numbers values) {
  return shifted_form(make(values), values.back());
}

std::vector<Family> list_families() {
  const Parameter shape{"shape"};
  // Past this the incomplete gamma and beta functions lose their accuracy. The distribution is then all but normal.
  constexpr double most_shape = 1e8;
  const Parameter gamma_shape{"shape", true, most_shape};
  const Parameter any_shape{"shape", false};
  const Parameter scale{"scale"};
  const Parameter mu{"mu", false};
  const Parameter sigma{"sigma"};
  const Parameter location{"location", false};
  const Parameter threshold{"threshold", false};
  return {
      {"loglogistic", {shape, scale}, of_two<loglogistic_form>},
      {"gamma", {gamma_shape, scale}, of_two<gamma_form>},
      {"weibull", {shape, scale}, of_two<weibull_form>},
      {"lognormal", {mu, sigma}, of_two<lognormal_form>},
      {"logitnormal", {mu, sigma}, of_two<logitnormal_form>},
      {"normal", {mu, sigma}, of_two<normal_form>},
      {"logistic", {location, scale}, of_two<logistic_form>},
      {"exponential", {scale}, exponential_of},
      {"beta", {{"alpha", true, most_shape}, {"beta", true, most_shape}}, of_two<beta_form>},
      {"gev", {location, scale, any_shape}, gev_of},
      {"gpd", {any_shape, scale}, of_two<gpd_form>},
      {"lognormal-threshold", {mu, sigma, threshold}, with_threshold<of_two<lognormal_form>>, "lognormal"},
      {"exponential-threshold", {scale, threshold}, with_threshold<exponential_of>, "exponential"},
      {"gamma-threshold", {gamma_shape, scale, threshold}, with_threshold<of_two<gamma_form>>, "gamma"},
      {"loglogistic-threshold", {shape, scale, threshold}, with_threshold<of_two<loglogistic_form>>, "loglogistic"},
  };
}

}  // namespace

const std::vector<Family>& families() {
  static const std::vector<Family> all = list_families();
  return all;
}

std::vector<std::string> chosen_families(const std::vector<std::string>& words) {
  std::vector<std::string> names;
  for (const std::string& word : words)
    for (const std::string& name : word == "all" ? family_names() : split(word, ','))
      if (std::ranges::count(names, find_family(name).name) == 0) names.push_back(name);
  return names;
}

const Family& find_family(const std::string& name) {
  for (const Family& family : families())
    if (family.name == name) return family;
  reject("there is no family \"{}\"; did you mean {}? The families are {}", name, nearest_word(name, family_names()),
         join(family_names()));
}

}  // namespace granary::fit
