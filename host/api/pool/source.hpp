#pragma once

#include "host/api/call.hpp"
#include "host/pool/history/derive.hpp"
#include "host/pool/segregate/segregate.hpp"

/// Where a command's study comes from: a file, memory, or a loss history.
namespace granary::api {

void declare_overrides(OptionList& list, StudyOverrides& overrides);
/// Returns --history, for a command that requires it.
Option& declare_history(OptionList& list, HistoryOptions& options);
/// The same, less --history itself.
void declare_history_reading(OptionList& list, HistoryOptions& options);
void declare_fitting(OptionList& list, FittingOptions& options);
/// The same for a command with defaults of its own.
void declare_fitting_with(OptionList& list, FittingOptions& options, const history::DeriveOptions& defaults);
void declare_split(OptionList& list, SplitOptions& options);
/// The study, and all of the above.
void declare_source(OptionList& list, StudySource& source, const std::string& study_help);

/// The study's file; empty if it is in memory.
std::filesystem::path file_of(const StudyInput& input);
/// A study's keys with the call's options applied, not yet validated.
Setting study_settings(const StudyInput& input, Call& call);
/// A derived study with the call's options applied, and validated.
Study overridden(const Study& derived, const Call& call, Notes& notes);

history::History read_history(const HistoryOptions& options, Notes& notes,
                              std::vector<history::TableReport>* reports = nullptr);
/// The options over the given defaults.
history::DeriveOptions fitting_from(const FittingOptions& options, history::DeriveOptions defaults = {});
/// Throws InputError for options that contradict one another.
segregate::Options split_options_from(const SplitOptions& options, const history::History& history, Notes& notes);
/// Searches for a split, or takes the one that the options give.
segregate::Segregation segregation_from(const history::History& history, const segregate::Options& search,
                                        const Data& given, Machine& machine, Notes& notes);

/// A history's split, and the study of the nine models made with it.
struct Derived {
  segregate::Segregation segregation;
  history::Derivation derivation;

  [[nodiscard]] const Study& study() const { return derivation.study(); }
  /// Adds the groups `split` and `history`, which report::show_split() and report::show_fits() show.
  void store(Result& result) const;
};

/// A share that no split meets is an InputError if it was given, and otherwise gives way to the nearest, with a
/// warning.
Derived derive(const history::History& history, const FittingOptions& fitting, const SplitOptions& split,
               Machine& machine, Notes& notes, bool as_if);

/// Throws InputError unless there is exactly one source, and no option that belongs to the other.
void check_source(const StudySource& source);

/// A validated study, with what a history adds to it.
struct Source {
  Study study;
  std::optional<Derived> derived;
};

Source read_source(const StudySource& source, Machine& machine, Call& call);

}  // namespace granary::api
