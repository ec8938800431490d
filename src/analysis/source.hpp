#pragma once

#include "analysis/problem.hpp"
#include "series/result.hpp"

namespace htseries::analysis {

/// A model's series: its longest, and perhaps a shorter one with higher powers of the field.
class Source {
 public:
  /// `order` cuts both. Throws InputError if it is beyond the longest.
  Source(const series::Result& longest, const std::optional<series::Result>& in_field, std::optional<int> order);

  [[nodiscard]] int order() const { return longest_.orders().beta; }
  [[nodiscard]] double largest_spin() const { return largest_spin_; }

  /// The highest power of beta h that is known for the quantity.
  [[nodiscard]] int highest_field_power(Quantity quantity) const;

  /// The coefficient of (beta h)^field_power. Each coupling is taken as the shortest decimal that gives its double.
  [[nodiscard]] Problem problem(const std::vector<double>& couplings, Quantity quantity, int field_power = 0) const;

 private:
  Coefficients longest_;
  std::optional<Coefficients> in_field_;
  double largest_spin_;
};

}  // namespace htseries::analysis
