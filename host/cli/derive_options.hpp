#pragma once

#include "host/cli/command.hpp"
#include "host/pool/history/derive.hpp"
#include "host/pool/segregate/segregate.hpp"

namespace granary::cli {

/// The flags that choose a split. Those not given are absent.
struct SplitFlags {
  std::optional<std::string> method, unit, objective;
  std::optional<double> share, tolerance;
  std::vector<std::string> retain, cede;
  std::optional<int> population, generations, holdout;
  std::filesystem::path file;  ///< A table of units, in place of a search.

  /// The first of these flags that was given; empty if none was.
  [[nodiscard]] std::string first_given() const;
  /// Throws InputError for flags that contradict one another.
  [[nodiscard]] segregate::Options options(const history::History& history, Notes& notes) const;
};

struct DeriveFlags {
  std::vector<std::string> families;  ///< Each may be a list with commas.
  std::optional<std::string> criterion, trend;
  SplitFlags split;

  /// As in SplitFlags, so that a command can refuse these flags beside a study file.
  [[nodiscard]] std::string first_given() const;
  [[nodiscard]] history::DeriveOptions options() const;
};

/// Adds --families, --criterion and --trend; and --method, --unit, --share, --tolerance, --objective, --retain, --cede,
/// --population, --generations, --holdout and --split.
void add_derive_options(Command command, DeriveFlags& flags);

/// Lists of families with commas, as one checked list without repeats.
std::vector<std::string> parse_families(const std::vector<std::string>& words);

/// A history's split, and the study made with it.
struct Derived {
  segregate::Segregation segregation;
  history::Derivation derivation;

  [[nodiscard]] const Study& study() const { return derivation.study(); }
  /// Adds the groups `split` and `history`, which report::show_split() and report::show_fits() show.
  void store(Result& result) const;
};

/// To vary the retained share, set flags.split.share; flags.split.holdout = 0 then saves the held-out test. A share
/// that no split meets is an InputError if it was given, and otherwise gives way to the nearest, with a warning.
Derived derive(const history::History& history, const DeriveFlags& flags, Machine& machine, Notes& notes);

}  // namespace granary::cli
