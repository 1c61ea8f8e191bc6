#pragma once

#include <map>
#include <unordered_map>

#include "host/engine/device/buffer.hpp"
#include "host/pool/simulation/contract.hpp"
#include "host/pool/simulation/loss_tables.hpp"
#include "kernels/pool/losses.hpp"

namespace granary::pool {

/// The pool's Philox streams. Each takes two numbers: one for the series, and the next for the shock and the t scale.
enum class Purpose : u32 { paths = 0, pricing = 2, members = 4, resampling = 6, first_year = 8, as_if = 10 };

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
  /// Roughly the work of one path, in random words.
  [[nodiscard]] double work() const;

 private:
  struct BlockTerm {
    Term term;
    bool layered;
    std::vector<Four> weights;
  };
  struct Net {
    NetSlot slot;
    std::vector<float> constants;
    std::vector<std::vector<RecoveryBand>> bands;
  };
  void check_invariants(u32 normals) const;
  void add_term(u32 slot, std::span<const Part> parts);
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

/// Adds one contract's amounts to a program, whose years stand for the contract's years from `first_year`. Amounts are
/// multiplied by `scale`.
class ContractSlots {
 public:
  ContractSlots(SlotProgram& program, const Contract& contract, int first_year, int years, double scale = 1)
      : program_(program), contract_(contract), first_year_(first_year), years_(years), scale_(scale) {}

  /// The sum over all positions of the claims, each times its factor. A factor of 0 leaves the position out.
  u32 claims(const std::vector<double>& factors) { return weighted(factors, true); }
  u32 subject(std::size_t treaty);

  /// Appends the bands that make `factor` times a treaty's recovery in one of the program's years, and returns the
  /// constant that goes with them.
  double add_recovery(std::size_t treaty, int year, double factor, std::vector<RecoveryBand>& bands);

 private:
  u32 weighted(const std::vector<double>& factors, bool layered);
  u32 interpolated(const std::vector<double>& factors, bool layered, int last_year);

  SlotProgram& program_;
  const Contract& contract_;
  int first_year_;
  int years_;
  double scale_;
  std::map<std::size_t, u32> subjects_;
};

}  // namespace granary::pool
