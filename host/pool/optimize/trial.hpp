#pragma once

#include "host/pool/runs/rank_group.hpp"

namespace granary::optimize {

/// A model whose last treaty is the cover to be designed, alone in its study.
struct Candidate {
  double retained_share = absent;
  Study study;
};

/// What overrides the cover's own terms.
struct CoverTerms {
  std::optional<Subject> subject;
  std::optional<double> brokerage;
  std::optional<double> sd_load;
  std::optional<double> wang;
  std::optional<double> minimum_rate_on_line;
};

/// Throws InputError, as for the flag --model, unless the study has a model of this name.
void require_model(const Study& study, const std::string& name);

/// The model of that name; if the name is empty, the first with a layer or stop loss, or else the first. Its last such
/// treaty is the cover. One that has none gets a layer on its claims.
Candidate make_candidate(const Study& study, const std::string& model, const CoverTerms& terms, Notes& notes);

/// A placed share of 0 stands for no cover.
struct Design {
  std::size_t candidate = 0;
  double attachment = 0;
  double width = 0;
  double placed_share = 0;
  auto operator<=>(const Design&) const = default;
};

/// A design with its figures for the last year.
struct Trial {
  Design design;
  pool::Measured cost;  ///< Of all the model's treaties in the first year, less their expected recoveries.
  std::map<std::string, pool::Measured> figures;  ///< By the names of the measures.

  [[nodiscard]] double survival() const { return figures.at("survival").value; }
  [[nodiscard]] double deficit() const { return figures.at("deficit_mean").value; }
};

/// The candidate's study with one model for each design.
Study study_of(const Candidate& candidate, std::span<const Design> designs);

/// Prices and simulates designs together, on the same draws however they are grouped.
class Trials {
 public:
  Trials(batch::RankGroup& ranks, Notes& notes) : ranks_(ranks), notes_(notes) {}

  /// Designs that cost more than `most_cost` are priced, but not simulated or returned.
  std::vector<Trial> run(const Candidate& candidate, std::span<const Design> designs, double most_cost = infinity);
  /// Quantiles of the cover's subject in the first year.
  std::vector<double> subject_quantiles(const Candidate& candidate, const std::vector<double>& probabilities,
                                        u64 most_draws);

  [[nodiscard]] u64 draws() const { return draws_; }
  [[nodiscard]] std::string digest() const { return digest_.hex(); }

 private:
  batch::RankGroup& ranks_;
  Notes& notes_;
  Digest digest_;
  u64 draws_ = 0;
};

}  // namespace granary::optimize
