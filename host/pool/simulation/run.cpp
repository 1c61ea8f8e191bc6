#include "host/pool/simulation/run.hpp"

#include "host/base/core/memory.hpp"

namespace granary::pool {

Run::Run(const Prepared& source) : prepared(source) {
  for (const PreparedCase& each : source.cases) {
    const Layout& layout = paths.emplace_back(each, source.study.simulation).experiment().layout;
    require_memory(static_cast<double>(sizeof(Bin) * layout.all_bins()), "a case's tally",
                   "run fewer models or years at once");
    tallies.emplace_back(layout);
  }
}

std::vector<Outcome> Run::outcomes() const {
  std::vector<Outcome> all;
  for (std::size_t index = 0; index < paths.size(); ++index)
    for (std::size_t m = 0; m < prepared.cases[index].contracts.size(); ++m)
      all.emplace_back(paths[index], tallies[index], prepared.cases[index].contracts[m], m);
  return all;
}

u64 Run::draws() const {
  u64 count = 0;
  for (std::size_t index = 0; index < paths.size(); ++index)
    count += tallies[index].paths * prepared.study.cases[index].series.size() * prepared.study.simulation.years;
  return count;
}

std::string Run::digest() const {
  Digest digest;
  digest.add(std::string("granary run 1"));
  for (std::size_t index = 0; index < paths.size(); ++index) {
    paths[index].add_prices_to(digest);
    tallies[index].add_to(digest);
    for (const Members& members : prepared.cases[index].members) digest.add(members.digest);
  }
  return digest.hex();
}

}  // namespace granary::pool
