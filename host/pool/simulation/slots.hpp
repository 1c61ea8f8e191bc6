#pragma once

#include <map>
#include <unordered_map>

#include "host/engine/tally/simulator.hpp"
#include "host/pool/simulation/contract.hpp"
#include "host/pool/simulation/loss_tables.hpp"
#include "kernels/pool/extended.hpp"
#include "kernels/pool/losses.hpp"
#include "kernels/pool/sobol.hpp"

namespace granary::pool {

/// The pool's Philox streams. Each takes two numbers: one for the series, and the next for the shock and the t scale.
enum class Purpose : u32 {
  paths = 0,
  pricing = 2,
  members = 4,
  resampling = 6,
  first_year = 8,
  as_if = 10,
  recovery = 16,
  written_years = 32
};

struct Interval {
  double low = 0;
  double high = 0;
};

/// The slots that a kernel is to fill each year. Asking twice for the same amounts gives the same slot.
class SlotProgram {
 public:
  SlotProgram(const LossTables& tables, std::size_t years) : tables_(tables), years_(years) {}

  /// A layer of one series, with its weight in each year.
  struct Part {
    u32 series;
    double attachment;
    double width;
    std::vector<float> weights;
    std::vector<double> drift;  ///< What the loss cost is first multiplied by in each year. Empty for 1.
  };
  /// The parts come in the order of their series.
  u32 sum(const std::vector<Part>& parts);
  /// The slot `gross`, plus a constant and some bands in each year.
  u32 net(u32 gross, const std::vector<float>& constants, const std::vector<std::vector<RecoveryBand>>& bands);

  /// The values that a slot can take, and that a band can add.
  [[nodiscard]] Interval range(u32 slot, std::size_t year) const { return ranges_[slot][year]; }
  [[nodiscard]] Interval range(const RecoveryBand& band, std::size_t year) const;

  /// With `shocked` false, the shock never strikes.
  LossModel upload(Arena& arena, u64 seed, Purpose purpose, bool shocked = true) const;
  /// A recorder for a kernel that draws from upload()'s model, in its Extended form if the losses need that.
  template <class Kernel>
  Recorder recorder(Device& device, const Kernel& kernel, Arena& arena) const {
    if (!is_extended()) return recorder_for(device, kernel, arena);
    const Extended<Kernel> extended{kernel, upload_extension(arena)};
    return recorder_for(device, extended, arena);
  }
  [[nodiscard]] bool has_sobol_points() const { return tables_.sobol.has_value(); }
  /// For tables that have them.
  Recorder sobol_recorder(Device& device, const YearKernel& kernel, Arena& arena) const;
  /// Roughly the work of one path, in random words.
  [[nodiscard]] double work() const;

 private:
  struct BlockTerm {
    bool layered;
    std::vector<Term> years;
  };
  struct Net {
    NetSlot slot;
    std::vector<float> constants;
    std::vector<std::vector<RecoveryBand>> bands;
  };
  [[nodiscard]] u32 normals() const;
  [[nodiscard]] bool is_extended() const;
  LossExtension upload_extension(Arena& arena) const;
  void check_invariants() const;
  void add_term(u32 slot, std::span<const Part> parts);
  [[nodiscard]] std::vector<u32> drawn_blocks() const;
  [[nodiscard]] std::size_t columns_of(u32 block) const;
  [[nodiscard]] std::vector<SeriesBlock> series_blocks() const;
  [[nodiscard]] std::vector<Four> factor_columns() const;
  [[nodiscard]] std::vector<Term> terms() const;

  const LossTables& tables_;
  std::size_t years_;
  std::unordered_map<std::string, u32> known_;
  std::vector<std::vector<Interval>> ranges_;
  std::map<u32, std::vector<BlockTerm>> block_terms_;
  std::vector<Net> nets_;
};

/// Whether losses drift as they do in truth, or as prices assume.
enum class DriftBasis { actual, priced };

/// Adds one contract's amounts to a program, whose years stand for the contract's years from `first_year`. Amounts are
/// multiplied by `scale`.
class ContractSlots {
 public:
  ContractSlots(SlotProgram& program, const Contract& contract, int first_year, int years, double scale = 1,
                DriftBasis basis = DriftBasis::actual)
      : program_(program),
        contract_(contract),
        first_year_(first_year),
        years_(years),
        scale_(scale),
        basis_(basis),
        drift_(basis == DriftBasis::priced ? contract.priced_drift : contract.drift) {}

  /// A position, and what its amounts are multiplied by.
  struct Holding {
    std::size_t position;
    double factor = 1;
  };
  static std::vector<Holding> all_holdings(const Contract& contract);

  u32 claims() { return claims(all_holdings(contract_)); }
  /// The holdings come in the order of their positions.
  u32 claims(std::span<const Holding> holdings) { return weighted(holdings, true); }
  u32 subject(std::size_t treaty);

  /// Appends the bands that make `factor` times a treaty's recovery in one of the program's years, and returns the
  /// constant that goes with them.
  double add_recovery(std::size_t treaty, int year, double factor, std::vector<RecoveryBand>& bands);

 private:
  u32 weighted(std::span<const Holding> holdings, bool layered);
  u32 interpolated(std::span<const Holding> holdings, bool layered, int last_year);

  SlotProgram& program_;
  const Contract& contract_;
  int first_year_;
  int years_;
  double scale_;
  DriftBasis basis_;
  const Drifting& drift_;
  std::map<std::size_t, u32> subjects_;
};

}  // namespace granary::pool
