#pragma once

#include "host/base/settings/settings.hpp"
#include "host/base/tables/table.hpp"

namespace granary::rank {

enum class Period { year, quarter, month };

/// What to rank, as docs/rank.md gives it.
struct Request {
  std::string title;
  Data claims;
  Data places;             ///< Empty if the claims have coordinates of their own.
  ReadingOptions reading;  ///< Its conditions and units apply to the claims alone.
  int first_year = 0;
  int last_year = 9999;
  std::optional<Period> period;
  bool keep_claims = false;
  ColumnChoices columns;

  Data weather;  ///< Empty if a column gives the classes.
  Data stations;
  std::vector<std::string> variables;
  std::optional<double> time_scale;
  std::size_t classes = 5;

  std::size_t resamples = 1000;
  std::uint64_t seed = 1;
};

inline constexpr std::size_t max_classes = 200;

/// The roles that --column and [columns] take.
std::vector<std::string> column_roles();

Request read_request(const Setting& root);

}  // namespace granary::rank
