#include <algorithm>

#include "host/analyses/weather/read.hpp"
#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/tables/conditions.hpp"

namespace granary::weather {
namespace {

// Remembers which columns were asked for, so that a misspelt one is not passed over in silence.
class TermColumns {
 public:
  explicit TermColumns(const Table& table) : table_(table), used_(table.names().size()) {}

  std::vector<std::size_t> take(const Role& role, bool required) {
    std::vector<std::size_t> found = required ? std::vector{table_.role_column(role)} : table_.find_role(role);
    for (const std::size_t column : found) used_[column] = true;
    return found;
  }

  std::vector<double> numbers(const Role& role, bool required) {
    const std::vector<std::size_t> found = take(role, required);
    return found.empty() ? std::vector(table_.rows(), absent) : table_.numbers(found[0]);
  }

  [[nodiscard]] std::vector<std::string> unused() const {
    std::vector<std::string> names;
    for (std::size_t column = 0; column < used_.size(); ++column)
      if (!used_[column] && !table_.names()[column].empty()) names.push_back(table_.names()[column]);
    return names;
  }

 private:
  const Table& table_;
  std::vector<bool> used_;
};

}  // namespace

void add_contract(std::vector<Contract>& contracts, Contract contract, const Model& model, const std::string& place) {
  if (contracts.size() == most_contracts) reject("{}: a portfolio holds at most {} contracts", place, most_contracts);
  if (std::isnan(contract.strike)) reject("{}: the contract has no strike", place);
  if (std::isnan(contract.amount) == std::isnan(contract.rate))
    reject("{}: give either an amount, for a flat payout, or a rate for each unit beyond the strike", place);
  if (contract.amount <= 0 || contract.rate <= 0)
    reject("{}: the {} must be above 0", place, contract.rate <= 0 ? "rate" : "amount");
  if (!std::isnan(contract.limit) && std::isnan(contract.rate)) reject("{}: a flat payout has no limit", place);
  if (model.sign() * (contract.limit - contract.strike) <= 0)
    reject("{}: the limit, {}, is the reading at which the payout stops growing, so it must be {} the strike, {}",
           place, contract.limit, model.minima ? "below" : "above", contract.strike);
  if (contract.name.empty())
    contract.name = fmt::format("{} at {}", model.stations.names[contract.station], contract.strike);
  if (std::ranges::count(contracts, contract.name, &Contract::name) > 0)
    reject("{}: another contract is called '{}'; give each a name of its own", place, contract.name);
  contracts.push_back(std::move(contract));
}

void read_contracts(const Data& file, const ReadingOptions& reading, const Model& model,
                    std::vector<Contract>& contracts, Notes& notes) {
  const Table table = read_table(file, notes, reading);
  TermColumns columns(table);
  const std::vector<std::size_t> name = columns.take({"name", {"contract", "contract_id", "id"}}, false);
  const Labels stations = table.labels(columns.take({"station", {"station_id", "site"}}, true));
  const std::vector<double> strike = columns.numbers({"strike", {"trigger"}}, true);
  const std::vector<double> amount = columns.numbers({"amount"}, false);
  const std::vector<double> rate = columns.numbers({"rate", {"tick"}}, false);
  const std::vector<double> limit = columns.numbers({"limit", {"exit"}}, false);
  if (!columns.unused().empty())
    notes.warn("{}: not used: {}. A contract's columns are name, station, strike, amount, rate and limit",
               table.source(), join(columns.unused(), 8));
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::string place = fmt::format("{}:{}", table.source(), table.line(row));
    add_contract(contracts,
                 {name.empty() ? "" : std::string(table.cell(row, name[0])),
                  find_station(model.stations, stations.names[stations.index[row]], place), strike[row], amount[row],
                  rate[row], limit[row]},
                 model, place);
  }
}

EventLosses read_event_losses(const Data& file, const ReadingOptions& reading, Notes& notes) {
  const Table table = read_table_where(file, notes, reading);
  TermColumns columns(table);
  columns.take({"event", {"event_id", "id", "name"}}, false);
  const std::size_t chance = columns.take({"probability", {"prob", "p", "chance"}}, true)[0];
  EventLosses found{columns.unused(), table.numbers(chance, Missing::refused)};
  std::erase_if(found.contracts, [&](const std::string& name) {
    const bool text = !table.is_numeric(table.column(name));
    if (text) notes.warn("{}: the column '{}' holds no losses, so it is not a contract", table.source(), name);
    return text;
  });
  if (found.contracts.empty() || found.contracts.size() > most_contracts)
    reject("{}: there must be a column of losses for each of 1 to {} contracts", table.source(), most_contracts);
  for (std::size_t row = 0; row < table.rows(); ++row)
    if (found.probabilities[row] < 0 || found.probabilities[row] > 1)
      table.reject(row, chance, fmt::format("{} is not a probability from 0 to 1", found.probabilities[row]));
  found.losses = Matrix(table.rows(), found.contracts.size());
  for (std::size_t k = 0; k < found.contracts.size(); ++k) {
    if (std::ranges::count(found.contracts, found.contracts[k]) > 1)
      reject("{}: two columns are called '{}'", table.source(), found.contracts[k]);
    const std::size_t column = table.column(found.contracts[k]);
    const std::vector<double> losses = table.numbers(column, Missing::refused);
    for (std::size_t row = 0; row < table.rows(); ++row) {
      if (losses[row] < 0) table.reject(row, column, fmt::format("the loss {} is below 0", losses[row]));
      found.losses(row, k) = losses[row];
    }
  }
  notes.inform("{}: the contracts are {}", table.source(), join(found.contracts, 8));
  return found;
}

}  // namespace granary::weather
