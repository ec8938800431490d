#include "analysis/problem.hpp"

#include <cmath>

namespace htseries::analysis {
namespace {

/// The root test on the last few terms, of which some may vanish.
double radius_from(const Reals& lnz, const std::function<double(int)>& weight) {
  const int order = static_cast<int>(lnz.size()) - 1;
  double radius = infinity;
  for (int n = std::max(order - 5, 1); n <= order; ++n) {
    radius = std::min(radius, std::pow(std::abs((lnz[n] * weight(n)).to_double()), -1.0 / n));
  }
  return radius;
}

}  // namespace

Problem Problem::shortened(int orders) const {
  Problem shorter = *this;
  shorter.series.resize(std::max<long>(std::ssize(series) - orders, 1));
  shorter.lnz.resize(std::max<long>(std::ssize(lnz) - orders, 1));
  return shorter;
}

Coefficients::Coefficients(const Cumulants& cumulants, const Model& model, int order)
    : terms_({order, cumulants.orders().field}, {}), free_entropy_(series::free_entropy(model)) {
  const algebra::Precision precision(bits_for(order));
  terms_.for_each_power([&](int n, int k) {
    for (auto& [monomial, coefficient] : (cumulants(n, k) * series::lnz_factor(n, k)).terms()) {
      terms_(n, k).monomials.push_back(std::move(monomial));
      terms_(n, k).coefficients.emplace_back(coefficient);
    }
  });
}

Reals Coefficients::lnz_at(const std::vector<Reals>& powers, int field_power) const {
  Reals lnz(orders().beta + 1);
  for (int n = 0; n <= orders().beta && field_power % 2 == 0; ++n) {
    const Terms& terms = terms_(n, field_power);
    for (std::size_t t = 0; t < terms.monomials.size(); ++t) {
      Real term = terms.coefficients[t];
      for (std::size_t i = 0; i < powers.size(); ++i) term *= powers[i][terms.monomials[t][i]];
      lnz[n] += term;
    }
  }
  if (field_power == 0) lnz[0] = free_entropy_;
  return lnz;
}

Problem Coefficients::at(const std::vector<Real>& couplings, Quantity quantity, int field_power) const {
  std::vector<Reals> powers;
  powers.reserve(couplings.size());
  for (const Real& coupling : couplings) powers.push_back(powers_of(coupling, orders().beta + 1));
  const int k = field_power + series::field_derivatives(quantity);
  Problem problem{quantity,
                  field_power,
                  quantity == Quantity::chi      ? 1
                  : quantity == Quantity::energy ? -1
                                                 : 0,
                  lnz_at(powers, k),
                  lnz_at(powers, 0),
                  1,
                  {}};
  problem.radius = radius_from(problem.lnz, [](int n) { return n * (n - 1.0); });
  if (k == 2)
    problem.radius =
        std::min(problem.radius, radius_from(problem.series, [&](int) { return 1 / problem.series[0].to_double(); }));
  if (!std::isfinite(problem.radius) || problem.radius <= 0) problem.radius = 1;
  for (int n = 0; n <= orders().beta; ++n) problem.series[n] *= series::weight_of(quantity, n, k);
  return problem;
}

}  // namespace htseries::analysis
