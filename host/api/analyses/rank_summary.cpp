#include "host/analyses/rank/summary.hpp"
#include "host/api/analyses/summaries.hpp"
#include "host/base/results/json.hpp"

namespace granary::api {
namespace {

Json order_json(const Result& result, std::size_t order) {
  const std::vector<std::string>& names = result.values<std::string>("class");
  Json lists{{"ordered", Json::array()}, {"equal", Json::array()}, {"incomparable", Json::array()}};
  for (const rank::Pair& pair : rank::pairs_of(result, order)) {
    if (pair.kind == rank::Pair::Kind::ordered)
      lists["ordered"].push_back({{"lower", names[pair.lower]},
                                  {"upper", names[pair.upper]},
                                  {"direct", pair.direct},
                                  {"support", pair.support}});
    else
      lists[pair.kind == rank::Pair::Kind::equal ? "equal" : "incomparable"].push_back(
          Json::array({names[pair.lower], names[pair.upper]}));
  }
  return lists;
}

}  // namespace

Json rank_summary(const Result& result) {
  Json summary{{"digest", result.text("digest")},
               {"rows", result.count("rows")},
               {"periods", result.array("period").size()},
               {"resamples", result.count("resamples")},
               {"weather", nullptr},
               {"classes", Json::array()},
               {"orders", Json::object()},
               {"disagreements", Json::array()}};
  if (result.has("weather")) {
    const Result& weather = result.group("weather");
    summary["weather"] = {{"time_scale", weather.number("time_scale")},
                          {"records", weather.count("records")},
                          {"outside", weather.count("outside")},
                          {"explained", weather.number("explained")}};
  }
  for (std::size_t k = 0; k < result.array("class").size(); ++k) {
    Json& entry = summary["classes"].emplace_back(Json{{"name", result.values<std::string>("class")[k]}});
    for (const Array& array : result.arrays())
      if (!array.is_dimension() && array.dimensions.size() == 1) entry[array.name] = result.row(array.name, k)[0];
  }
  for (std::size_t order = 0; const std::string& name : result.values<std::string>("order"))
    summary["orders"][name] = order_json(result, order++);
  if (!result.has("disagreements")) return summary;
  for (const char* field : {"measure", "lower", "upper"})
    for (std::size_t i = 0; const std::string& text : result.group("disagreements").values<std::string>(field))
      summary["disagreements"][i++][field] = text;
  return summary;
}

}  // namespace granary::api
