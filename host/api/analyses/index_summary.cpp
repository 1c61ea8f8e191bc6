#include <cmath>

#include "host/analyses/index/tables.hpp"
#include "host/api/analyses/summaries.hpp"
#include "host/base/results/json.hpp"
#include "host/models/copula/pair.hpp"

namespace granary::api {
namespace {

Json copula_json(const Result& sample, std::size_t which) {
  Json copula;
  for (const char* name : {"rho", "df", "loglik", "aic", "rmse", "tail_dependence"})
    copula[name] = sample.numbers(name)[which];
  copula["band_premiums"] = sample.row("band_premium_by_copula", which);
  if (const double df = sample.numbers("df")[which]; std::isnan(df))
    copula.erase("df");
  else
    copula["df_at_bound"] = df >= most_df;
  if (std::isnan(sample.numbers("rho")[which])) {
    copula.erase("rho");
    copula["theta"] = sample.numbers("theta")[which];
  }
  return copula;
}

Json performance_json(const Result& sample, index::Basis basis) {
  Json figures;
  for (const std::string name : {"expected_payout", "payout_probability", "poor_unpaid", "good_paid"}) {
    figures[name] = sample.numbers(name)[basis];
    figures[name + "_se"] = sample.numbers(name + "_se")[basis];
  }
  return figures;
}

Json sample_json(const Result& sample) {
  Json found = Json::object();
  if (sample.has("region")) found["region"] = sample.text("region");
  if (sample.has("copula")) {
    found["pairs"] = sample.array("record").size();
    for (const char* name : {"kendall", "spearman", "pearson"}) found[name] = sample.number(name);
    for (std::size_t which = 0; const std::string& name : sample.values<std::string>("copula"))
      found[name] = copula_json(sample, which++);
    found["copula"] = sample.text("chosen_copula");
    found["triggers"] = sample.numbers("trigger");
    found["payouts"] = sample.numbers("payout");
  }
  found["observation_shares"] = sample.numbers("observation_share");
  found["loss_shares"] = sample.numbers("loss_share");
  found["band_premiums"] = sample.numbers("band_premium");
  found["premium"] = sample.number("premium");
  if (!sample.has("copula")) return found;
  found["poor_yield"] = sample.number("poor_yield");
  found.update(performance_json(sample, index::simulated_basis));
  found["integrated"] = performance_json(sample, index::integrated_basis);
  found["observed"] = performance_json(sample, index::observed_basis);
  found["margins"] = surveys_json(sample.group("margins"));
  auto margin = found["margins"].begin();
  for (const Result& group : sample.group("margins").groups()) {
    for (const std::string name : {"ks", "ks_p", "ad", "ad_p"})
      (*margin)["normality"][name] = group.number("normal_" + name);
    ++margin;
  }
  return found;
}

}  // namespace

Json index_summary(const Result& result) {
  Json summary = sample_json(result.group("all"));
  for (const char* name : {"sum_insured", "rate", "term"}) summary[name] = result.number(name);
  if (!result.has("digest")) return summary;
  summary["regions"] = Json::array();
  if (result.has("regions"))
    for (const Result& region : result.group("regions").groups()) summary["regions"].push_back(sample_json(region));
  for (const char* name : {"paths", "seed"}) summary[name] = result.count(name);
  for (const char* name : {"peril", "digest", "device"}) summary[name] = result.text(name);
  return summary;
}

}  // namespace granary::api
