#include "engine/graphs/points.hpp"

#include <numeric>

#include "algebra/interpolation.hpp"

namespace htseries::engine::graphs {

Points::Points(const Patch& patch, int couplings, int order) : couplings_(couplings), order_(order), nodes_{0} {
  const auto& strengths = patch.lattice().strengths();
  Integer denominator = 1;
  for (const Polynomial& strength : strengths) {
    for (const auto& term : strength.terms()) denominator = lcm(denominator, term.coefficient.denominator());
  }
  bool small = couplings < patch.kinds();
  for (const Polynomial& strength : strengths) {
    auto& form = forms_.emplace_back(couplings);
    for (const auto& [monomial, coefficient] : strength.terms()) {
      const Integer whole = (coefficient * denominator).whole();
      small = small && whole.bits() <= (couplings == 1 ? 24 : 12);
      if (small) form[std::find(monomial.begin(), monomial.end(), 1) - monomial.begin()] = whole.to_int64();
    }
  }
  for (int i = 0; small && i < couplings; ++i)
    variables_.push_back(Polynomial::variable(couplings, i) * Rational(1, denominator));
  if (!small) variables_ = strengths;
  for (int kind = 0; !small && kind < patch.kinds(); ++kind) {
    forms_[kind].assign(patch.kinds(), 0);
    forms_[kind][kind] = 1;
  }
  for (int height = 1; std::ssize(nodes_) <= order; ++height) {
    for (int other = 1; other <= height; ++other) {
      if (std::gcd(height, other) != 1) continue;
      nodes_.insert(nodes_.end(), {Rational(other, height), Rational(-other, height)});
      if (height > 1) nodes_.insert(nodes_.end(), {Rational(height, other), Rational(-height, other)});
    }
  }
}

double Points::count(int order) const { return algebra::binomial(order + std::max(ratios(), 0), order).to_double(); }

std::vector<std::int64_t> Points::values(const Monomial& point) const {
  Integer first = 1;
  for (const int node : point) first = lcm(first, nodes_[node].denominator());
  std::vector<std::int64_t> result{first.to_int64()};
  for (const int node : point) result.push_back((nodes_[node] * first).whole().to_int64());
  return result;
}

std::vector<std::vector<std::int64_t>> Points::weights() const {
  std::vector<std::vector<std::int64_t>> all;
  for (const Monomial& point : algebra::simplex_points(ratios(), order_)) {
    const auto at_point = values(point);
    auto& weights = all.emplace_back();
    for (const auto& form : forms_)
      weights.push_back(std::inner_product(form.begin(), form.end(), at_point.begin(), std::int64_t{0}));
  }
  return all;
}

SlotSeries Points::interpolate(const ExactSums& sums) const {
  const auto points = algebra::simplex_points(ratios(), order_);
  SlotSeries series;
  for (const auto& [label, slots] : sums) {
    for (const auto& [slot, value] : slots) series.try_emplace(slot, order_ + 1, Polynomial(couplings_));
  }
  for (int m = 1; m <= order_; ++m) {
    std::map<Monomial, Polynomial> products;
    for (const Monomial& powers : algebra::simplex_points(ratios(), m)) {
      Polynomial& product = products[powers] = Polynomial::constant(couplings_, 1);
      for (int i = std::accumulate(powers.begin(), powers.end(), 0); i < m; ++i) product = product * variables_[0];
      for (int ratio = 0; ratio < ratios(); ++ratio) {
        for (int i = 0; i < powers[ratio]; ++i) product = product * variables_[ratio + 1];
      }
    }
    for (auto& [slot, coefficients] : series) {
      std::map<Monomial, Rational> table;
      for (int p = 0; p < std::ssize(products); ++p) {
        Rational& value = table[points[p]];
        const auto found = sums.find(std::vector<int>(m, p));
        if (found != sums.end() && found->second.contains(slot))
          value = found->second.at(slot) / power(Rational(values(points[p])[0]), m);
      }
      algebra::interpolate(table, nodes_);
      for (const auto& [powers, coefficient] : table) coefficients[m] += products.at(powers) * coefficient;
    }
  }
  return series;
}

}  // namespace htseries::engine::graphs
