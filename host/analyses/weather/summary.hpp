#pragma once

#include <string>
#include <vector>

#include "host/base/results/result.hpp"

/// A weather result in words and tables, for the terminal and the report alike.
namespace granary::weather {

/// The first row is the header.
using Rows = std::vector<std::vector<std::string>>;

/// One sentence on a stored model.
std::string describe_model(const Result& result);
/// What a fit means in plain words: how often an extreme at one station comes with one at another.
std::string describe_joint_extremes(const Result& fit);
std::string describe_method(const Result& fit);
/// What was simulated, and where.
std::string describe_seasons(const Result& result);

Rows estimate_rows(const Result& fit);
Rows candidate_rows(const Result& fit);
Rows event_rows(const Result& events);
Rows premium_rows(const Result& price);
/// `order` is "build_up" or "renewal".
Rows load_rows(const Result& price, const std::string& order);
Rows scenario_rows(const Result& price);

/// As tables and charts name the scenarios of a price.
std::vector<std::string> scenario_titles(const Result& price);

}  // namespace granary::weather
