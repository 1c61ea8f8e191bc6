#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

namespace granary {

namespace fit {
class Form;
struct Family;
}  // namespace fit

/// A continuous distribution of one of the families that docs/fit.md lists. Immutable, and so thread-safe.
class Distribution {
 public:
  /// Throws InputError for an unknown family, or a parameter that is missing, unknown or out of range.
  Distribution(const std::string& family, const std::map<std::string, double>& parameters);
  /// Takes the values in the family's order, unchecked.
  Distribution(const fit::Family& family, std::vector<double> values);

  [[nodiscard]] const std::string& family() const;
  [[nodiscard]] std::map<std::string, double> parameters() const;
  /// The parameters in the order of parameter_names().
  [[nodiscard]] const std::vector<double>& values() const { return values_; }

  [[nodiscard]] double cdf(double x) const;
  [[nodiscard]] double survival(double x) const;
  /// Minus infinity outside the support.
  [[nodiscard]] double log_density(double x) const;
  /// At 0 and 1, the ends of the support, which may be infinite.
  [[nodiscard]] double quantile(double p) const;
  /// The x whose survival is q, accurate however small q is.
  [[nodiscard]] double upper_quantile(double q) const;

  /// Infinite where moment_limit() is 1 or less.
  [[nodiscard]] double mean() const;
  /// Moments of a lower order than this are finite. Infinity for light tails.
  [[nodiscard]] double moment_limit() const;
  /// E exp(tX) is finite for t from 0 up to this: 0 for heavy tails, infinity for the lightest.
  [[nodiscard]] double mgf_limit() const;
  [[nodiscard]] bool has_mgf() const { return mgf_limit() > 0; }

  /// The integral of survival(x) over [low, high], which is E min(max(X - low, 0), high - low), to a relative error of
  /// 1e-10. `low` is finite; `high` may be infinite.
  [[nodiscard]] double layer_mean(double low, double high) const;

 private:
  [[nodiscard]] double stop_loss(double x) const;
  [[nodiscard]] double integrate_survival(double low, double high) const;

  const fit::Family* family_;
  std::vector<double> values_;
  std::shared_ptr<const fit::Form> form_;
};

std::vector<std::string> family_names();

/// Throws InputError for an unknown family.
std::vector<std::string> parameter_names(const std::string& family);

/// "gamma(shape 2.1, scale 0.04)"
std::string describe(const Distribution& distribution);

}  // namespace granary
