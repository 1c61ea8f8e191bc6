#include "host/analyses/weather/payouts.hpp"

#include <algorithm>

#include "host/engine/tally/tally.hpp"
#include "host/models/loads/loads.hpp"
#include "kernels/tally/encode.hpp"

namespace granary::weather {
namespace {

// Records fall into batches by their number. Each batch adds its own in order, so no device or thread changes a bit.
constexpr std::size_t payout_batches = 32;

class PayoutSums {
 public:
  explicit PayoutSums(std::size_t contracts) : sums_(contracts), shares_(contracts, contracts) {}

  // Returns the season's total. Few contracts pay in most seasons, and only their pairs are visited.
  double add(const std::vector<Contract>& contracts, const float* season, double sign) {
    paying_.clear();
    for (std::size_t k = 0; k < contracts.size(); ++k)
      if (const double paid = contracts[k].payout(season[contracts[k].station], sign); paid > 0)
        paying_.emplace_back(k, paid);
    double total = 0;
    for (const auto& [k, own] : paying_) {
      total += own;
      sums_[k] += own;
      for (const auto& [j, other] : paying_) shares_(k, j) += own * other * own / (own + other);
    }
    ++seasons_;
    return total;
  }

  void merge(const PayoutSums& other) {
    seasons_ += other.seasons_;
    for (std::size_t k = 0; k < sums_.size(); ++k) {
      sums_[k] += other.sums_[k];
      for (std::size_t j = 0; j < sums_.size(); ++j) shares_(k, j) += other.shares_(k, j);
    }
  }

  // Cov = E L_j L_k - E L_j E L_k. The event share splits the first term season by season, and the second by the means.
  [[nodiscard]] Moments moments() const {
    const std::size_t size = sums_.size();
    Moments found{sums_, Matrix(size, size), Matrix(size, size)};
    for (double& mean : found.mean) mean /= seasons_;
    for (std::size_t k = 0; k < size; ++k)
      for (std::size_t j = 0; j < size; ++j) {
        const double of_means = found.mean[k] * found.mean[j];
        found.covariance(k, j) = (shares_(k, j) + shares_(j, k)) / seasons_ - of_means;
        found.event_share(k, j) =
            2 * (shares_(k, j) / seasons_ - loads::share_weight(found.mean[k], found.mean[j]) * of_means);
      }
    for (std::size_t k = 0; k < size; ++k) found.covariance(k, k) = std::max(found.covariance(k, k), 0.0);
    return found;
  }

  [[nodiscard]] bool empty() const { return seasons_ == 0; }

 private:
  double seasons_ = 0;
  std::vector<double> sums_;
  Matrix shares_;  // The sums of L_k L_j times k's part of L_k + L_j.
  std::vector<std::pair<std::size_t, double>> paying_;
};

Tally tally_for_total(const std::vector<Contract>& contracts, const Model& model, double year) {
  double unit = 0;
  for (const Contract& contract : contracts) unit += contract.expected(model, year);
  unit = static_cast<float>(std::max(unit, 1e-6));  // Rounded, so that its last bits cannot change the bins.
  Layout layout;
  layout.add(make_axis(unit, 0, unit * 0x1p36));
  return Tally(layout);
}

Payouts summarise_payouts(const std::vector<PayoutSums>& batches, const Histogram& total, std::size_t contracts) {
  Payouts payouts;
  PayoutSums all(contracts);
  for (const PayoutSums& batch : batches) {
    all.merge(batch);
    if (!batch.empty()) payouts.batches.push_back(batch.moments());
  }
  payouts.moments = all.moments();
  for (const double period : payout_periods) {
    const bool seen = total.count() >= period;
    payouts.total_quantiles.push_back(seen ? std::max(total.quantile(1 - 1 / period).value, 0.0) : absent);
    payouts.total_tail_means.push_back(seen ? total.tail_mean(1 - 1 / period).value : absent);
  }
  return payouts;
}

}  // namespace

double Contract::payout(double value, double sign) const {
  const double beyond = sign * (value - strike);
  if (beyond < 0) return 0;
  if (!std::isnan(amount)) return amount;
  return rate * (std::isnan(limit) ? beyond : std::min(beyond, sign * (limit - strike)));
}

double Contract::expected(const Model& model, double year) const {
  if (!std::isnan(amount)) return amount * model.chance_beyond(station, strike, year);
  const Distribution gev = model.margins[station].at(model.time_of(year));
  return rate * gev.layer_mean(model.sign() * strike, std::isnan(limit) ? infinity : model.sign() * limit);
}

Moments moments_of_events(std::span<const double> probabilities, const Matrix& losses) {
  const std::size_t size = losses.columns();
  Moments found{std::vector<double>(size), Matrix(size, size), Matrix(size, size)};
  for (std::size_t event = 0; event < losses.rows(); ++event) {
    const double p = probabilities[event];
    for (std::size_t k = 0; k < size; ++k) {
      found.mean[k] += p * losses(event, k);
      for (std::size_t j = 0; j < size && losses(event, k) > 0; ++j) {
        const double part = p * (1 - p) * (losses(event, k) * losses(event, j));
        found.covariance(k, j) += part;
        found.event_share(k, j) += 2 * part * loads::share_weight(losses(event, k), losses(event, j));
      }
    }
  }
  return found;
}

Payouts simulate_payouts(Machine& machine, const Model& model, const Simulation& simulation, Scenario scenario,
                         const std::vector<Contract>& contracts, Digest& digest, const Progress& progress) {
  const std::size_t stations = model.stations.size();
  std::vector<PayoutSums> batches(payout_batches, PayoutSums(contracts.size()));
  Tally total = tally_for_total(contracts, model, simulation.year);
  simulate_seasons(machine, model, simulation, scenario, [&](u64 first, std::span<const float> values) {
    digest.add_bytes(values.data(), values.size_bytes());
    const auto count = static_cast<u32>(values.size() / stations);
    std::vector<u32> codes(count);
    machine.pool().for_each(payout_batches, [&](std::size_t task) {
      PayoutSums& batch = batches[(first / record_seasons + task) % payout_batches];
      for (u32 start = task * record_seasons; start < count; start += payout_batches * record_seasons)
        for (u32 i = start; i < std::min(start + record_seasons, count); ++i) {
          const double paid = batch.add(contracts, &values[i * stations], model.sign());
          codes[i] = portable::encode(total.layout.axes()[0], static_cast<float>(paid));
        }
    });
    const Records records{.first_path = first, .count = count, .stride = count, .codes = codes.data()};
    machine.cpu().bin({records, total.layout.row_bins().data(), 1, total.bins.data()});
    if (progress) progress("Seasons", first + count, simulation.seasons);
  });
  return summarise_payouts(batches, total.histogram(0), contracts.size());
}

}  // namespace granary::weather
