#include <algorithm>
#include <cmath>
#include <numbers>

#include "host/analyses/rank/measures.hpp"
#include "host/analyses/rank/run.hpp"
#include "host/base/core/digest.hpp"
#include "host/base/core/words.hpp"
#include "host/base/results/columns.hpp"

namespace granary::rank {
namespace {

void put_class(const Matrix& claims, const Profile& profile, Columns& columns) {
  const Measures measures = measures_of(claims);
  const Concentration concentration = concentration_of(profile);
  columns.put("total", profile.total, "claims over all periods", "money");
  columns.put("crops", measures.crops, "number of crops with claims, p");
  columns.put("share_variance", concentration.variance, "variance of the crops' shares");
  columns.put("gini", concentration.gini, "Gini index of the crops' shares");
  columns.put("cv", measures.cv, "coefficient of variation of a period's claims");
  columns.put("log10_generalised_variance", measures.log_determinant / std::numbers::ln10,
              "log10 of the determinant of the p crops' covariance");
  columns.put("generalised_variance_root", std::exp(measures.log_determinant / measures.crops),
              "p-th root of that determinant");
  columns.put("variance_of_variances", measures.variance_of_variances, "variance of the crops' variances");
}

void note_limits(const Claims& claims, const std::vector<Matrix>& by_class, const Result& result, Notes& notes) {
  std::vector<std::string> singular, empty, negative;
  for (std::size_t k = 0; k < by_class.size(); ++k) {
    if (std::isnan(result.row("generalised_variance_root", k)[0])) singular.push_back(claims.classes[k]);
    if (result.row("total", k)[0] == 0) empty.push_back(claims.classes[k]);
    for (std::size_t crop = 0; crop < claims.crops.size(); ++crop) {
      double sum = 0;
      for (std::size_t period = 0; period < claims.periods.size(); ++period) sum += by_class[k](period, crop);
      if (sum < 0) negative.push_back(claims.crops[crop] + " in class " + claims.classes[k]);
    }
  }
  if (claims.periods.size() == 1)
    notes.warn("there is one period, so no variances and no resampling, and stop-loss order just compares totals");
  else if (!singular.empty())
    notes.inform(
        "no generalised variance for classes {}: the covariance is singular, as it is unless the periods ({}) "
        "outnumber the crops",
        join(singular, 10), claims.periods.size());
  if (!empty.empty())
    notes.warn("classes {} have no claims above zero, so majorization cannot compare them", join(empty, 10));
  if (!negative.empty())
    notes.warn("claims sum to less than zero for {}; the shares count them as zero", join(negative, 5));
}

// Only Schur-convex functions of the shares must follow majorization. Any other measure may point the other way.
void describe_disagreements(const Matrix& majorized, const Matrix& stop_loss, Result& result) {
  const std::vector<std::string> names = result.values<std::string>("class");
  Columns columns({"disagreement"});
  std::size_t count = 0;
  for (const std::string measure : {"cv", "generalised_variance_root", "variance_of_variances", "stop_loss"}) {
    const std::vector<double> values = measure == "stop_loss" ? std::vector<double>{} : result.numbers(measure);
    for (std::size_t k = 0; k < names.size(); ++k)
      for (std::size_t l = 0; l < names.size(); ++l) {
        const bool reversed = values.empty() ? stop_loss(l, k) > stop_loss(k, l) : values[k] > values[l] * (1 + 1e-9);
        if (majorized(k, l) <= majorized(l, k) || !reversed) continue;
        columns.put("measure", measure, "what finds the lower class the riskier");
        columns.put("lower", names[k], "the class that is majorized");
        columns.put("upper", names[l], "the class that majorizes it");
        ++count;
      }
  }
  if (count == 0) return;
  result.add_group("disagreements").add_index("disagreement", count, 1);
  columns.add_to(result.add_group("disagreements"));
}

void append(std::vector<double>& all, const std::vector<double>& more) {
  all.insert(all.end(), more.begin(), more.end());
}

}  // namespace

void describe_orders(const Request& request, const Claims& claims, ThreadPool& pool, Result& result, Notes& notes) {
  std::vector by_class(claims.classes.size(), Matrix(claims.periods.size(), claims.crops.size()));
  std::vector<double> counts(by_class.size());
  for (const Claim& claim : claims.all) {
    by_class[claim.risk_class](claim.period, claim.crop) += claim.amount;
    ++counts[claim.risk_class];
  }
  std::vector<Profile> profiles;
  Columns columns({"class"});
  std::vector<double> amounts, lorenz;
  for (const Matrix& each : by_class) {
    const Profile& profile = profiles.emplace_back(profile_of(each));
    put_class(each, profile, columns);
    append(amounts, each.values());
    append(lorenz, profile.lorenz.empty() ? std::vector(claims.crops.size(), absent) : profile.lorenz);
  }
  std::vector<std::string> names;
  std::vector<double> relations, edges, support;
  for (const Order order : all_orders) {
    const Matrix relation = relation_of(profiles, order);
    names.emplace_back(name_of(order));
    append(relations, relation.values());
    append(edges, covering(relation).values());
  }
  for (const Matrix& shares : resampled_support(by_class, request.resamples, request.seed, pool))
    append(support, shares.values());

  result.set("digest", Digest()
                           .add(std::string("granary rank 1"))
                           .add(amounts)
                           .add(relations)
                           .add(result.count("resamples") > 0 ? support : relations)
                           .hex());
  result.add_dimension("class", claims.classes);
  result.add_dimension("other_class", claims.classes);
  result.add_dimension("period", claims.periods);
  result.add_dimension("crop", claims.crops);
  result.add_dimension("order", names);
  result.add_index("largest", claims.crops.size(), 1);
  result.add("claim_count", {"class"}, counts, "number of claims");
  columns.add_to(result);
  result.add("amount", {"class", "period", "crop"}, amounts, "aggregate claims", "money");
  result.add("lorenz", {"class", "largest"}, lorenz, "share of this many of the largest crops", "fraction");
  const std::vector<std::string> pairs{"order", "class", "other_class"};
  result.add("precedes", pairs, relations, "1 where the class is no riskier than the other");
  result.add("hasse", pairs, edges, "1 where the other class lies directly above the class");
  result.add("support", pairs, support, "share of resamples in which the class precedes the other", "fraction");
  describe_disagreements(relation_of(profiles, Order::majorization), relation_of(profiles, Order::stop_loss), result);
  note_limits(claims, by_class, result, notes);
}

}  // namespace granary::rank
