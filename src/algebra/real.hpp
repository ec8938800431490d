#pragma once

#include <array>
#include <complex>
#include <span>
#include <vector>

#include "algebra/rational.hpp"

namespace htseries::algebra {

/// Sets the bits to which this thread's Reals are rounded, while it lives.
class Precision {
 public:
  explicit Precision(int wanted);
  Precision(const Precision&) = delete;
  Precision& operator=(const Precision&) = delete;
  ~Precision();

 private:
  long outer_;
};

/// A floating-point number in multiple precision: the midpoint of one of Arb's balls.
///
/// A sum that cancels all but the last quarter of its bits becomes exactly zero. So a coefficient that vanishes by
/// symmetry stays zero, and a degenerate series is seen to be one.
class Real {
 public:
  Real() = default;    // all bits zero is Arb's zero
  Real(double value);  // NOLINT(google-explicit-constructor): numbers convert freely
  explicit Real(const Rational& value);
  Real(const Real& other);
  Real(Real&& other) noexcept : ball_(std::exchange(other.ball_, {})) {}
  Real& operator=(Real other) noexcept {
    std::swap(ball_, other.ball_);
    return *this;
  }
  ~Real();

  Real& operator+=(const Real& other);
  Real& operator-=(const Real& other);
  Real& operator*=(const Real& other) { return *this = *this * other; }
  Real& operator/=(const Real& other);
  Real operator*(const Real& other) const;
  friend Real operator+(Real a, const Real& b) { return a += b; }
  friend Real operator-(Real a, const Real& b) { return a -= b; }
  friend Real operator/(Real a, const Real& b) { return a /= b; }
  Real operator-() const { return Real() - *this; }

  [[nodiscard]] int sign() const;
  [[nodiscard]] bool is_zero() const { return sign() == 0; }
  [[nodiscard]] double to_double() const;

 private:
  alignas(8) std::array<unsigned char, 48> ball_{};
};

Real sqrt(const Real& x);
Real exp(const Real& x);

/// The sum of a[i] b[i] over the shorter of the two.
Real dot(std::span<const Real> a, std::span<const Real> b);

/// Of a polynomial whose last coefficient is not zero.
std::vector<std::complex<double>> complex_roots(const std::vector<Real>& coefficients);

}  // namespace htseries::algebra
