#pragma once

#include <array>

#include "host/analyses/rank/request.hpp"
#include "host/base/core/matrix.hpp"

namespace granary::rank {

/// Longitude, latitude, and days since 1970. A monthly date stands at the middle of its month.
using Point = std::array<double, 3>;

struct Claim {
  Point point{};  ///< Absent in what the file does not give.
  double amount = 0;
  std::uint32_t crop = 0;
  std::uint32_t period = 0;
  std::uint32_t risk_class = 0;
  std::uint32_t line = 0;
};

struct Claims {
  std::vector<Claim> all;  ///< Never empty.
  std::vector<std::string> crops;
  std::vector<std::string> periods;  ///< Every one from the first claim's to the last's.
  std::vector<std::string> classes;  ///< Empty until the weather has given them, if no column does.
  std::size_t rows = 0;              ///< Before merging.
};

/// Reads, filters and places the claims, and merges those of one key, crop, class and period.
Claims read_claims(const Request& request, Notes& notes);

/// Station records, with each place and time once.
struct Weather {
  std::vector<std::string> variables;
  std::vector<Point> points;  ///< In order of time.
  Matrix values;              ///< A row for each point; absent where a variable was not recorded.
};

Weather read_weather(const Request& request, Notes& notes);

}  // namespace granary::rank
