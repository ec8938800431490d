#pragma once

#include <array>
#include <string>

namespace htseries::correlations {

/// An ion's magnetic form factor for a moment of spin alone: <j0> = A exp(-a s^2) + B exp(-b s^2) + C exp(-c s^2) + D,
/// with s = |Q| / 4 pi in 1 / angstrom.
struct FormFactor {
  /// s = 1. Some of the fits grow again beyond it.
  static constexpr double largest_modulus = 12.6;

  const char* ion;
  /// A, a, B, b, C, c and D.
  std::array<double, 7> constants;

  /// In any case, and with or without the plus. Throws InputError if it is not known.
  static const FormFactor& of(const std::string& ion);
  [[nodiscard]] double at(double modulus) const;
};

}  // namespace htseries::correlations
