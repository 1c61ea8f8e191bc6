#pragma once

#include "host/analyses/weather/payouts.hpp"
#include "host/base/tables/table.hpp"

namespace granary::weather {

struct DataFiles {
  Data stations;
  Data values;  ///< Empty for a model that is given.
  bool minima = false;
  double first_year = -infinity;
  double last_year = infinity;
  std::vector<std::string> columns;  ///< As ROLE=NAME, for either file.
  ReadingOptions reading;
};

/// What both files share: the user's choice of columns, and the headers that a station's name goes by.
ColumnChoices column_choices(const DataFiles& files);
Role station_role();

/// Every row of a table of stations.
Stations read_stations(const Table& table, const ColumnChoices& choices, Notes& notes);
/// Rejects too many stations, and two in one place.
void check_stations(const Stations& stations, const std::string& source);

/// The stations and their record, from a wide or a long table. Stations that cannot be fitted are left out, with a
/// warning.
Model read_observed(const DataFiles& files, Notes& notes);

/// The stations, with the GEVs that their file gives, or else unit Fréchet margins.
Model read_given(const DataFiles& files, Notes& notes);

/// The position of a station. `place` begins the message if there is none of that name.
std::size_t find_station(const Stations& stations, const std::string& name, const std::string& place);

/// Adds a contract to a portfolio, or rejects its terms. A contract without a name is named for its station.
void add_contract(std::vector<Contract>& contracts, Contract contract, const Model& model, const std::string& place);

/// Adds the rows of a table whose columns are the keys of a [[contract]].
void read_contracts(const Data& file, const ReadingOptions& reading, const Model& model,
                    std::vector<Contract>& contracts, Notes& notes);

/// A table of independent events: a probability, and a loss for each contract.
struct EventLosses {
  std::vector<std::string> contracts;
  std::vector<double> probabilities;
  Matrix losses;
};
EventLosses read_event_losses(const Data& file, const ReadingOptions& reading, Notes& notes);

}  // namespace granary::weather
