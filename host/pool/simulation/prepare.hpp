#pragma once

#include "host/base/results/result.hpp"
#include "host/pool/simulation/members.hpp"

namespace granary::pool {

struct PreparedCase {
  LossTables losses;
  std::vector<Contract> contracts;
  std::vector<Members> members;
};

/// A study with everything that comes before its paths: tables, prices and members' shares.
struct Prepared {
  Study study;
  std::vector<PreparedCase> cases;
};

/// The study must be valid, as one from read_study() is. With `quoted`, its attachments and pure prices are kept in
/// place of pricing anew, and members' shares are left out.
Prepared prepare(Study study, Machine& machine, Notes& notes, const Progress& progress = {},
                 const Prepared* quoted = nullptr);

/// Where prices' errors are not wanted, they are only roughly right, and pricing is quicker. The prices are the same.
enum class PriceErrors { wanted, unwanted };

/// One case, for a caller that will record too little for prepare()'s check of memory to apply.
PreparedCase prepare_case(const Case& owner, const Simulation& simulation, PriceErrors errors, Machine& machine,
                          Notes& notes, const Progress& progress = {});

/// A case's models under its own losses, but at the prices that were quoted for others.
std::vector<Contract> contracts_as_quoted(const Case& owner, const Simulation& simulation, const PreparedCase& quoted,
                                          ThreadPool& threads);

/// Adds the attribute `study` and the group `prepared`, from which load_prepared() gets the same bits back.
void store_prepared(const Prepared& prepared, Result& into);
Prepared load_prepared(const Result& from);

/// Of the stored tables and prices.
std::string tables_digest(const Result& from);

}  // namespace granary::pool
