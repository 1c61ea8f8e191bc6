#include "host/api/analyses/summaries.hpp"

#include "host/base/results/json.hpp"

namespace granary::api {

Result deliver_with(Result result, Json (*summarise)(const Result&), Call& call) {
  Json summary = summarise(result);
  return call.deliver(std::move(result), std::move(summary));
}

}  // namespace granary::api
