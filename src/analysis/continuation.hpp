#pragma once

#include "analysis/pool.hpp"
#include "htseries/curve.hpp"

namespace htseries::analysis {

/// A way from a series to a curve, as the user names it.
struct Method {
  std::string name = "auto";

  /// 0 stands for the greatest.
  int depth = 0;
  int l = -1;
  int m = -1;

  /// From a name, "name:DEPTH" or "pade:L/M".
  static Method parse(const std::string& text);
};

/// One quantity as a function of temperature, with its error.
///
/// An approximant that is asked for by name has no error of its own: it gets its distance from the automatic curve, and
/// that curve's error.
class Continuation {
 public:
  /// terms[j] is the problem for the j-th power of the field that does not vanish, of which the first is enough in zero
  /// field. `spin` is the largest of the model.
  Continuation(const std::vector<NumericSeries>& terms, const Method& method, bool in_field, double spin);

  /// The quantity at any field, from all its powers.
  using InAnyField = std::function<Value(double beta, double field)>;
  /// Lets that take over as the field grows.
  void extend(InAnyField strong) { strong_ = std::move(strong); }

  /// For an anisotropic model whose series ends at h^2: doubles the estimate of the missing powers, which random
  /// molecules showed to be needed, and takes the size of the responding clusters from this chi for any quantity.
  void doubt_truncation(const NumericSeries& chi) { zero_field_chi_.emplace(mapped_approximants(chi)); }

  /// The term with this index at some beta, from a table that is smooth in the couplings.
  using SmoothTerm = std::function<Value(std::size_t term, double beta)>;
  /// Makes the values follow that table wherever it lies within their errors, which then include the distance.
  void follow(SmoothTerm smooth) { smooth_ = std::move(smooth); }

  /// Whatever the approximants give. The error is not a number where it is unknown.
  [[nodiscard]] Value raw(double temperature, double field) const;

  /// The beta down to which the curve can be followed, or one a little beyond `wanted`.
  [[nodiscard]] double last_beta(double wanted, double field) const;
  /// The raw value, but not a number where its error is too large to trust it, or beyond such a `last` beta.
  [[nodiscard]] Value trusted(double temperature, double field, double last) const;

  /// The relative error above which a value is not trusted.
  [[nodiscard]] double tolerance() const { return named_ ? 1 : 0.05; }

  struct EntropySum {
    double integral;
    double lowest_temperature;
  };

  /// The integral of C / T, for a curve of C in zero field; not a number if it has a pole. That of the automatic curve
  /// ends where it is no longer trusted.
  [[nodiscard]] EntropySum entropy_sum() const;

  /// What was used, and the constants.
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  struct Term {
    int field_power;
    Consensus automatic;
  };

  void choose(const NumericSeries& problem, const Method& method);
  [[nodiscard]] double chosen_value(double beta) const;
  [[nodiscard]] Value at(double beta, double field, bool as_shown) const;
  [[nodiscard]] Value smoothed(const Value& own, std::size_t term, double beta) const;
  [[nodiscard]] bool within(const Value& value, double tolerance) const;

  double radius_;
  /// Beyond it, only approximants that know the gap can vouch for a value.
  double blind_beta_;
  Pool gapped_{{}};
  Quantity quantity_;
  double spin_;
  std::vector<Term> terms_;
  SmoothTerm smooth_;
  InAnyField strong_;
  std::optional<Pool> zero_field_chi_;
  std::optional<Approximant> named_;
  std::optional<Pool> chosen_pool_;
  std::vector<std::string> notes_;
  std::vector<std::string> warnings_;
};

/// An estimate of what a sum over powers of beta h leaves out, from its terms. They are taken to fall no faster than
/// those of free spins, or than the last ones do. Where there are too few for that, a T chi above that of free spins
/// shows that clusters respond as larger spins; it is 0 if unknown.
double field_truncation_error(const std::vector<double>& terms, double beta_h, double spin, double t_chi);

}  // namespace htseries::analysis
