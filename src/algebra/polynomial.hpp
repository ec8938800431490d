#pragma once

#include <memory>
#include <vector>

#include "algebra/rational.hpp"

namespace htseries::algebra {

constexpr int max_variables = 64;

/// The exponent of each variable.
using Monomial = std::vector<int>;

/// A polynomial with integer coefficients. Owns one of FLINT's fmpz_mpoly.
class IntegerPolynomial {
 public:
  struct Term {
    Monomial monomial;
    Integer coefficient;
  };

  explicit IntegerPolynomial(int variables = 1);
  IntegerPolynomial(int variables, const std::vector<Term>& terms);
  IntegerPolynomial(const IntegerPolynomial& other);
  IntegerPolynomial(IntegerPolynomial&& other) noexcept;
  IntegerPolynomial& operator=(IntegerPolynomial other) noexcept;
  ~IntegerPolynomial();

  IntegerPolynomial& operator+=(const IntegerPolynomial& other);
  IntegerPolynomial& operator*=(const Integer& factor);
  IntegerPolynomial operator*(const IntegerPolynomial& other) const;
  bool operator==(const IntegerPolynomial& other) const;

  /// Divides by the greatest divisor that the coefficients share with `number`, and returns it.
  Integer cancel_with(const Integer& number);

  [[nodiscard]] int variables() const;
  [[nodiscard]] bool is_zero() const;

  /// In falling lexicographic order.
  [[nodiscard]] std::vector<Term> terms() const;

  void save(WordWriter& out) const;
  static IntegerPolynomial load(WordReader& in);

 private:
  struct Handle;
  std::unique_ptr<Handle> handle_;
};

/// A polynomial with rational coefficients: an integer polynomial over a common denominator, in lowest terms.
class Polynomial {
 public:
  struct Term {
    Monomial monomial;
    Rational coefficient;
  };

  explicit Polynomial(int variables = 1) : numerator_(variables) {}
  explicit Polynomial(IntegerPolynomial whole) : numerator_(std::move(whole)) {}
  Polynomial(int variables, const std::vector<Term>& terms);
  static Polynomial constant(int variables, const Rational& value);
  static Polynomial variable(int variables, int index);

  Polynomial& operator+=(const Polynomial& other);
  Polynomial& operator-=(const Polynomial& other) { return *this += other * Rational(-1); }
  Polynomial& operator*=(const Rational& factor);
  Polynomial operator*(const Polynomial& other) const;
  Polynomial operator*(const Rational& factor) const { return Polynomial(*this) *= factor; }
  friend Polynomial operator+(Polynomial a, const Polynomial& b) { return a += b; }
  friend Polynomial operator-(Polynomial a, const Polynomial& b) { return a -= b; }
  bool operator==(const Polynomial& other) const = default;

  [[nodiscard]] int variables() const { return numerator_.variables(); }
  [[nodiscard]] bool is_zero() const { return numerator_.is_zero(); }
  [[nodiscard]] std::vector<Term> terms() const;
  [[nodiscard]] Rational coefficient(const Monomial& monomial) const;
  [[nodiscard]] Rational operator()(const std::vector<Rational>& point) const;

  void save(WordWriter& out) const;
  static Polynomial load(WordReader& in);

 private:
  void reduce();

  IntegerPolynomial numerator_;
  Integer denominator_ = 1;
};

}  // namespace htseries::algebra

namespace htseries {
using algebra::Monomial;
using algebra::Polynomial;
}  // namespace htseries
