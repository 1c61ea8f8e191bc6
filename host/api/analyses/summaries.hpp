#pragma once

#include "host/api/call.hpp"

/// The JSON of each analysis, made from its result alone. The analysis's page in docs lists the fields.
namespace granary::api {

nlohmann::ordered_json fit_summary(const Result& result);
/// The fields of the first premium and capital are repeated at the top level.
nlohmann::ordered_json ruin_summary(const Result& result);
/// The top level is for all records together.
nlohmann::ordered_json index_summary(const Result& result);
nlohmann::ordered_json rank_summary(const Result& result);
nlohmann::ordered_json weather_fit_summary(const Result& fit);
nlohmann::ordered_json weather_events_summary(const Result& result);
nlohmann::ordered_json weather_price_summary(const Result& price);

/// An object for each subgroup of `groups`, which fit::store_survey() filled.
nlohmann::ordered_json surveys_json(const Result& groups);

/// Delivers a result with the summary that one of these makes of it.
Result deliver_with(Result result, nlohmann::ordered_json (*summarise)(const Result&), Call& call);

}  // namespace granary::api
