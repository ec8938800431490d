#include "algebra/next_term.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace htseries::algebra {
namespace {

/// Those of ln(3 + exp(x)) at 0, which is a dimer's ln Z.
std::vector<Rational> dimer_derivatives(int order) {
  std::vector<Rational> cumulants{0};
  for (int n = 1; n <= order; ++n) {
    Rational next(1, 4);
    for (int k = 1; k < n; ++k) next -= cumulants[k] * Rational(binomial(n - 1, k - 1), 4);
    cumulants.push_back(next);
  }
  return cumulants;
}

double largest_coefficient(const Polynomial& polynomial) {
  double largest = 0;
  for (const auto& term : polynomial.terms()) largest = std::max(largest, std::abs(term.coefficient.to_double()));
  return largest;
}

TEST(NextTerm, TheLeadingBitsOfTwoDimersAreGuessed) {
  constexpr int order = 20;
  const auto variable = [](int index) { return Polynomial::variable(3, index); };
  for (int ratios = 0; ratios <= 2; ++ratios) {
    const std::array couplings{variable(0) * Rational(1, 3),
                               variable(std::min(ratios, 1)) * 2 - variable(ratios / 2 * 2)};
    std::array powers{Polynomial::constant(3, 1), Polynomial::constant(3, 1)};
    std::vector<Polynomial> terms;
    for (const Rational& derivative : dimer_derivatives(order)) {
      terms.push_back((powers[0] + powers[1]) * derivative);
      for (const int i : {0, 1}) powers[i] = powers[i] * couplings[i];
    }
    const Polynomial guess = guess_next_term(std::span(terms).first(order), ratios);
    EXPECT_LT(largest_coefficient(guess - terms.back()), 1e-4 * largest_coefficient(terms.back())) << ratios;
  }
}

TEST(NextTerm, ASeriesThatVanishesGoesOnSo) {
  EXPECT_TRUE(guess_next_term(std::vector(14, Polynomial(2)), 1).is_zero());
}

}  // namespace
}  // namespace htseries::algebra
