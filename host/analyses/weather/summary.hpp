#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "host/base/results/result.hpp"

/// A weather result as JSON, as text, and as the tables that the text and the report pages share.
namespace granary::weather {

nlohmann::ordered_json summary_json(const Result& result);
std::string summary_text(const Result& result);

/// The first row is the header.
using Rows = std::vector<std::vector<std::string>>;

/// One sentence on a stored model.
std::string describe_model(const Result& result);
std::string describe_method(const Result& fit);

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
