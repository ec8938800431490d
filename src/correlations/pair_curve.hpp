#pragma once

#include "analysis/pool.hpp"

namespace htseries::correlations {

/// What all curves of one model at one set of couplings share.
struct Scales {
  /// Of convergence in beta, roughly.
  double radius = 1;
  /// That which the nonzero couplings span.
  int dimension = 1;
};

/// For analysis/: beta^beta_power times the series.
analysis::NumericSeries problem_of(analysis::Reals series, int beta_power, const Scales& scales);

/// A sum over pairs as a function of temperature, with its error.
///
/// Mapped approximants of the series itself suit a value that levels off. At a peak that grows as exp(a / T), as in a
/// plane, they fall short together, and those of T times its logarithm do far better. A positive quantity gets both.
class PairCurve {
 public:
  enum class Sign { positive, any };

  /// Of beta^beta_power times the series.
  PairCurve(analysis::Reals series, int beta_power, Sign sign, const Scales& scales);

  /// Whether the series has no term at all.
  [[nodiscard]] bool is_empty() const { return !direct_; }

  /// Whatever the approximants give. The error is not a number where it is unknown.
  [[nodiscard]] Value raw(double temperature) const;
  /// Not a number where the error exceeds 5%, and below a temperature at which it has reached 10%. A curve that may
  /// change its sign is measured against its largest size so far.
  [[nodiscard]] std::vector<Value> trusted(const std::vector<double>& temperatures) const;

 private:
  Sign sign_;
  double radius_;
  double blind_beta_;
  std::optional<analysis::Consensus> direct_;
  std::optional<analysis::Consensus> logarithmic_;
};

}  // namespace htseries::correlations
