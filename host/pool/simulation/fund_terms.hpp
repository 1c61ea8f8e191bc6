#pragma once

#include "host/pool/simulation/contract.hpp"

/// A contract's rules as amounts of money in each year, in double precision.
namespace granary::pool {

/// A model's rules, with terms that do nothing in place of those that it does not have.
struct FundTerms {
  FundTerms(const Model& model, double interest);

  /// The load on a premium, at a surplus, in a year with these expected claims.
  [[nodiscard]] double load(double premium, double surplus, double expected_claims) const;
  /// The largest size of a load, as a part of the premium.
  [[nodiscard]] double largest_load() const;
  /// Whether the load falls so fast that more surplus can leave less reserves, where the premium before it is this
  /// multiple of the expected claims.
  [[nodiscard]] bool is_steep(double premium_multiple) const;

  double growth;
  double debt_growth;
  double kept;  ///< The part of the premium that expenses and the backstop leave.
  SurplusLoad surplus_load;
  Backstop backstop;
  CapitalCall call;
  Dividend dividend;
};

/// What is known of a year before its claims.
struct YearTerms {
  double liability = 0;
  double expected_claims = 0;  ///< As priced.
  double treaty_cost = 0;
  /// The premium before any load is fixed_premium, plus premium_per_loss_cost times the sum of the loss costs in those
  /// years of its experience that were simulated.
  double fixed_premium = 0;
  double premium_per_loss_cost = 0;
  double mean_premium = 0;  ///< The same, where those years' claims are at their true means.
  double mean_net_claims = 0;
};

double total_liability(const Contract& contract, int year);

/// For a fund whose simulation starts in `first_year`. The years before it count at their priced loss costs.
YearTerms terms_in(const Contract& contract, int year, int first_year);

/// A year of the kernel's arithmetic, with claims at their means.
struct AverageYear {
  double loss;  ///< Before any call or dividend.
  double closing_surplus;
};
AverageYear average_year(const FundTerms& fund, const YearTerms& year, double surplus);

}  // namespace granary::pool
