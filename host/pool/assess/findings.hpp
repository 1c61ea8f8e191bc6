#pragma once

#include "host/pool/assess/assess.hpp"
#include "host/pool/assess/refits.hpp"

namespace granary::assess {

/// What an assessment has worked out, for the parts of its result. It refers to all of it.
struct Findings {
  const Settings& settings;
  const Book& book;
  const pool::Prepared& prepared;
  const Capitals& capitals;
  /// The cheapest; of several that cost the same, the first.
  const Design& recommended = cheapest();

  [[nodiscard]] const std::vector<pool::Contract>& contracts() const { return prepared.cases[0].contracts; }
  [[nodiscard]] const Design& design(const std::string& name) const;
  [[nodiscard]] pool::Measured capital(const Design& of) const { return capitals.sum({{&of, 1, 0}}); }
  [[nodiscard]] pool::Measured yearly_cost(const Design& of) const;
  /// How much less `of` costs a year than `other`.
  [[nodiscard]] pool::Measured saving(const Design& of, const Design& other) const;
  [[nodiscard]] const Design& cheapest() const;
};

/// The arrays over designs, and those over refits. `past_capitals` is by fund.
void describe_designs(const Findings& findings, const Refits& refits, std::span<const double> past_capitals,
                      Result& into);

/// The group `retentions`: the recommended design, if its pool's cover were to attach a little lower or higher. There
/// is none if the pool buys no cover.
void describe_retentions(const Findings& findings, Result& into);

/// The group `members`: what each region pays and puts up under the recommended design, and alone.
void describe_members(const Findings& findings, Machine& machine, const Progress& progress, Result& into);

}  // namespace granary::assess
