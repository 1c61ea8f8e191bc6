#pragma once

#include "granary/study.hpp"
#include "host/base/results/result.hpp"
#include "host/pool/history/as_if.hpp"
#include "host/pool/history/margin.hpp"
#include "host/pool/history/trend.hpp"

namespace granary::history {

struct DeriveOptions {
  MarginOptions margins;
  Trend trend = Trend::line;
  bool as_if = false;  ///< Whether the cases draw whole as-if years, and leave the fits unused.
};

/// Whose losses a series' distribution is fitted to.
enum class Source { own, region, pool };

struct FittedSeries {
  SeriesHistory history;
  Exposure exposure;
  Margin own;
  Source source = Source::own;
  std::size_t region = 0;  ///< Among the whole regions' series.

  [[nodiscard]] bool simulated() const { return exposure.liability > 0; }
};

/// A history made into a study of the nine models. Its cases are "whole" (1, 2 and each region alone), "cv-split"
/// (1-split and 3), "shock" (A, B, C) and "correlated" (AA, BB, CC). It keeps no reference to its arguments, and its
/// methods are thread-safe.
class Derivation {
 public:
  /// `cv_split` is model 3's, and `split` is that of models A to CC. Every assumption goes into the notes.
  Derivation(const History& history, const Split& cv_split, const Split& split, DeriveOptions options, Notes& notes);

  /// With the default [simulation].
  [[nodiscard]] const Study& study() const { return study_; }
  [[nodiscard]] std::size_t year_count() const { return years_.size(); }

  /// The study with its distributions and correlations fitted afresh to these years, each below year_count() and with
  /// repeats allowed. Series, liabilities, fallbacks and models stay. A series whose resample has under three distinct
  /// losses keeps its first distribution, with the resample's share of zeros.
  [[nodiscard]] Study resampled(std::span<const std::size_t> years) const;

  /// The past years of one of the study's cases. Nothing if it has a series that the history does not know by name.
  [[nodiscard]] std::optional<AsIf> as_if_years(const Case& owner) const;
  /// Adds the group `history`: the observed loss costs, liabilities and fits, as docs/history.md lists them.
  void store(Result& result) const;
  /// The group within `history` that has the series of one of the study's cases.
  static const char* stored_group_of(const Case& owner) { return stored_groups[grouping_of(owner)]; }

 private:
  using Grouping = std::vector<FittedSeries>;
  /// The three ways of grouping the records into series. The first three cases have them in this order, and the last
  /// case shares the third's.
  static constexpr std::size_t whole = 0, by_cv = 1, by_split = 2;
  static constexpr const char* stored_groups[]{"whole", "cv_split", "split"};

  static std::size_t grouping_of(const Case& owner);

  void fit_grouping(std::size_t which, std::vector<SeriesHistory> series, Notes& notes);
  [[nodiscard]] const FittedSeries* source_of(const FittedSeries& series) const;
  [[nodiscard]] std::vector<Series> study_series(std::size_t which) const;
  [[nodiscard]] std::vector<std::vector<double>> spearman(std::span<const std::size_t> years,
                                                          std::size_t& unknown) const;
  void draw_as_if(std::span<const std::size_t> years, Study& study) const;
  void store_grouping(std::size_t which, Result& group) const;

  DeriveOptions options_;
  Years years_;
  FittedSeries pool_;
  Grouping groupings_[3];
  Study study_;
};

/// To 8 digits, which are easy to read and hide the last bits, in which C libraries differ.
double tidy(double value);

/// Gives a series the margin's best family, with tidy parameters.
void set_distribution(Series& series, const Margin& margin);

/// Warns of years within the history that have no liability at all.
void note_gaps(const History& history, const Years& years, Notes& notes);

/// Says what was assumed in fitting and projecting one set of series. `name` opens each note.
void note_series(const std::string& name, const std::vector<FittedSeries>& series, Trend trend, Notes& notes);

}  // namespace granary::history
