#include "host/analyses/weather/summary.hpp"
#include "host/base/core/words.hpp"

namespace granary::report {

std::string text_weather_fit(const Result& fit) {
  std::string text = weather::describe_joint_extremes(fit) + "\n\n" + weather::describe_model(fit) + "\n" +
                     weather::describe_method(fit) + "\n\n" + format_table(weather::estimate_rows(fit));
  return text + "\nPairwise fits\n" + format_table(weather::candidate_rows(fit));
}

}  // namespace granary::report
