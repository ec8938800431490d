#include "algebra/next_term.hpp"

#include <cmath>
#include <numeric>

#if __has_include(<flint/arb.h>)
#include <flint/acb.h>
#include <flint/acb_dft.h>
#include <flint/acb_mat.h>
#else
#include <acb_dft.h>
#include <acb_mat.h>
#endif

#include "algebra/interpolation.hpp"

namespace htseries::algebra {
namespace {

/// Owns one of Arb's matrices, all zero at first.
class ComplexTable {
 public:
  ComplexTable(slong rows, slong columns) { acb_mat_init(&entries_, rows, columns); }
  ComplexTable(const ComplexTable&) = delete;
  ComplexTable& operator=(const ComplexTable&) = delete;
  ~ComplexTable() { acb_mat_clear(&entries_); }

  acb_ptr operator()(slong row, slong column) { return acb_mat_entry(&entries_, row, column); }
  acb_mat_struct* raw() { return &entries_; }

 private:
  acb_mat_struct entries_{};
};

/// Sets a(n) in one column, from (i + u_0) a(i) + the sum over j > 0 of (u_j + i v_j) a(i - j) = 0. The u and v are
/// fitted to the last known terms. It stays zero if they cannot be.
void continue_column(ComplexTable& terms, slong column, int n, slong bits) {
  const int depth = (n - 2) / 3;
  const int count = 2 * depth + 1;
  ComplexTable equations(count + 1, count);
  ComplexTable fitted(count, count);
  ComplexTable right(count, 1);
  for (int row = 0; row <= count; ++row) {
    const int i = n - count + row;
    for (int j = 0; j <= depth; ++j) {
      acb_set(equations(row, j), terms(i - j, column));
      if (j > 0) acb_mul_si(equations(row, depth + j), terms(i - j, column), i, bits);
    }
    if (row == count) break;
    _acb_vec_set(fitted(row, 0), equations(row, 0), count);
    acb_mul_si(right(row, 0), terms(i, column), -i, bits);
  }
  ComplexTable solution(count, 1);
  if (acb_mat_approx_solve(solution.raw(), fitted.raw(), right.raw(), bits) == 0) return;
  acb_ptr next = terms(n, column);
  for (int j = 1; j < count; ++j) acb_submul(next, solution(j, 0), equations(count, j), bits);
  acb_add_si(solution(0, 0), solution(0, 0), n, bits);
  acb_div(next, next, solution(0, 0), bits);
  if (acb_is_finite(next) == 0) acb_zero(next);
}

Rational exact_value(arf_srcptr number) {
  Integer mantissa;
  Integer exponent;
  arf_get_fmpz_2exp(mantissa.raw(), exponent.raw(), number);
  const auto shift = static_cast<int>(exponent.to_int64());
  const Integer scale = power(Integer(2), std::abs(shift));
  return shift < 0 ? Rational(mantissa, scale) : Rational(mantissa * scale);
}

}  // namespace

bool can_guess_term(int degree, int ratios) { return degree >= 12 && std::pow(degree + 1, ratios) < 5000; }

Polynomial guess_next_term(std::span<const Polynomial> derivatives, int ratios) {
  const auto n = static_cast<int>(derivatives.size());
  const slong bits = 64 + 4 * n;
  // Ratio k is z^((n + 1)^k), which gives each monomial its own power of z.
  const auto place_of = [&](std::span<const int> exponents) {
    return std::accumulate(exponents.rbegin(), exponents.rend(), slong{0},
                           [&](slong place, int exponent) { return place * (n + 1) + exponent; });
  };
  const slong points = place_of(Monomial(ratios, n)) + 1;
  ComplexTable values(n + 1, points);
  for (int i = 0; i < n; ++i) {
    ComplexTable coefficients(1, points);
    for (const auto& [monomial, value] : derivatives[i].terms()) {
      arb_fmpz_div_fmpz(acb_realref(coefficients(0, place_of(std::span(monomial).subspan(1, ratios)))),
                        value.numerator().raw(), (value.denominator() * factorial(i)).raw(), bits);
    }
    acb_dft(values(i, 0), coefficients(0, 0), points, bits);
  }
  for (slong point = 0; 2 * point <= points; ++point) {
    continue_column(values, point, n, bits);
    if (point > 0) acb_conj(values(n, points - point), values(n, point));
  }
  ComplexTable coefficients(1, points);
  acb_dft_inverse(coefficients(0, 0), values(n, 0), points, bits);

  const int variables = derivatives[0].variables();
  std::vector<Polynomial::Term> terms;
  for (const Monomial& exponents : simplex_points(ratios, n)) {
    terms.push_back({homogeneous(exponents, n, variables),
                     exact_value(arb_midref(acb_realref(coefficients(0, place_of(exponents))))) * factorial(n)});
  }
  return {variables, terms};
}

}  // namespace htseries::algebra
