#pragma once

#include <compare>
#include <cstdint>
#include <string>
#include <utility>

#include "support/words.hpp"

namespace htseries::algebra {

__extension__ using Int128 = __int128;

/// An integer of any size. Owns one of FLINT's fmpz.
class Integer {
 public:
  Integer() = default;
  Integer(std::int64_t value);  // NOLINT(google-explicit-constructor): numbers convert freely
  Integer(const Integer& other);
  Integer(Integer&& other) noexcept : value_(std::exchange(other.value_, 0)) {}
  Integer& operator=(Integer other) noexcept {
    std::swap(value_, other.value_);
    return *this;
  }
  ~Integer();

  static Integer from_wide(Int128 value);

  Integer& operator+=(const Integer& other);
  Integer& operator-=(const Integer& other);
  Integer& operator*=(const Integer& other);
  void add_product(const Integer& a, const Integer& b);
  friend Integer operator+(Integer a, const Integer& b) { return a += b; }
  friend Integer operator-(Integer a, const Integer& b) { return a -= b; }
  friend Integer operator*(Integer a, const Integer& b) { return a *= b; }
  Integer operator-() const { return Integer() - *this; }
  bool operator==(const Integer& other) const { return (*this <=> other) == 0; }
  std::strong_ordering operator<=>(const Integer& other) const;

  [[nodiscard]] bool is_zero() const { return value_ == 0; }
  [[nodiscard]] int bits() const;
  [[nodiscard]] std::int64_t to_int64() const;
  [[nodiscard]] double to_double() const;
  [[nodiscard]] std::string text() const;

  /// The residue in [0, modulus).
  [[nodiscard]] std::uint32_t residue(std::uint32_t modulus) const;

  void save(WordWriter& out) const;
  static Integer load(WordReader& in);

  /// The fmpz, for this folder's calls to FLINT.
  long* raw() { return &value_; }
  [[nodiscard]] const long* raw() const { return &value_; }

 private:
  long value_ = 0;
};

std::string flint_version();

Integer abs(const Integer& value);
/// Rounded toward zero.
Integer quotient(const Integer& a, const Integer& b);
Integer gcd(const Integer& a, const Integer& b);
Integer lcm(const Integer& a, const Integer& b);
Integer power(const Integer& base, int exponent);
Integer factorial(int n);
Integer binomial(int n, int k);

/// The number of least size that equals `value` modulo `modulus`, and `residue` modulo `prime`.
Integer chinese_remainder(const Integer& value, const Integer& modulus, std::uint32_t residue, std::uint32_t prime);

}  // namespace htseries::algebra
