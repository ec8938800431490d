#include "algebra/integer.hpp"

#include <flint/fmpz.h>

namespace htseries::algebra {

static_assert(std::is_same_v<fmpz, long> && sizeof(ulong) == sizeof(Word));

Integer::Integer(std::int64_t value) { fmpz_set_si(raw(), value); }
Integer::Integer(const Integer& other) { fmpz_set(raw(), other.raw()); }
Integer::~Integer() { fmpz_clear(raw()); }

Integer Integer::from_wide(Int128 value) {
  Integer result;
  fmpz_set_signed_uiui(result.raw(), static_cast<ulong>(value >> 64), static_cast<ulong>(value));
  return result;
}

Integer& Integer::operator+=(const Integer& other) {
  fmpz_add(raw(), raw(), other.raw());
  return *this;
}

Integer& Integer::operator-=(const Integer& other) {
  fmpz_sub(raw(), raw(), other.raw());
  return *this;
}

Integer& Integer::operator*=(const Integer& other) {
  fmpz_mul(raw(), raw(), other.raw());
  return *this;
}

void Integer::add_product(const Integer& a, const Integer& b) { fmpz_addmul(raw(), a.raw(), b.raw()); }
std::strong_ordering Integer::operator<=>(const Integer& other) const { return fmpz_cmp(raw(), other.raw()) <=> 0; }
int Integer::bits() const { return static_cast<int>(fmpz_bits(raw())); }
double Integer::to_double() const { return fmpz_get_d(raw()); }

std::uint32_t Integer::residue(std::uint32_t modulus) const {
  return static_cast<std::uint32_t>(fmpz_fdiv_ui(raw(), modulus));
}

std::int64_t Integer::to_int64() const {
  require(fmpz_fits_si(raw()) != 0, "an integer fits a machine word");
  return fmpz_get_si(raw());
}

std::string Integer::text() const {
  std::string digits(fmpz_sizeinbase(raw(), 10) + 2, '\0');
  fmpz_get_str(digits.data(), 10, raw());
  digits.resize(digits.find('\0'));
  return digits;
}

// One word holds twice the number of limbs, plus one for a negative number. The limbs of the magnitude follow.
void Integer::save(WordWriter& out) const {
  const auto limbs = static_cast<std::size_t>(fmpz_size(raw()));
  out.put(2 * limbs + (fmpz_sgn(raw()) < 0 ? 1 : 0));
  if (limbs == 0) return;
  Words& words = out.words();
  words.resize(words.size() + limbs);
  fmpz_get_ui_array(&words[words.size() - limbs], static_cast<slong>(limbs), abs(*this).raw());
}

Integer Integer::load(WordReader& in) {
  const Word head = in.get();
  Words limbs;
  while (limbs.size() < head / 2) limbs.push_back(in.get());
  Integer result;
  if (!limbs.empty()) fmpz_set_ui_array(result.raw(), limbs.data(), static_cast<slong>(limbs.size()));
  return head % 2 == 1 ? -result : result;
}

std::string flint_version() { return FLINT_VERSION; }

Integer abs(const Integer& value) { return fmpz_sgn(value.raw()) < 0 ? -value : value; }

Integer quotient(const Integer& a, const Integer& b) {
  Integer result;
  fmpz_tdiv_q(result.raw(), a.raw(), b.raw());
  return result;
}

Integer gcd(const Integer& a, const Integer& b) {
  Integer result;
  fmpz_gcd(result.raw(), a.raw(), b.raw());
  return result;
}

Integer lcm(const Integer& a, const Integer& b) {
  Integer result;
  fmpz_lcm(result.raw(), a.raw(), b.raw());
  return result;
}

Integer power(const Integer& base, int exponent) {
  Integer result;
  fmpz_pow_ui(result.raw(), base.raw(), static_cast<ulong>(exponent));
  return result;
}

Integer factorial(int n) {
  Integer result;
  fmpz_fac_ui(result.raw(), static_cast<ulong>(n));
  return result;
}

Integer binomial(int n, int k) {
  Integer result;
  fmpz_bin_uiui(result.raw(), static_cast<ulong>(n), static_cast<ulong>(k));
  return result;
}

Integer chinese_remainder(const Integer& value, const Integer& modulus, std::uint32_t residue, std::uint32_t prime) {
  Integer result;
  fmpz_CRT_ui(result.raw(), value.raw(), modulus.raw(), residue, prime, /*sign=*/1);
  return result;
}

}  // namespace htseries::algebra
