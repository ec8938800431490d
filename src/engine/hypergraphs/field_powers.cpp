#include "algebra/power_series.hpp"
#include "engine/hypergraphs/slots.hpp"

namespace htseries::engine::hypergraphs {
namespace {

/// In powers of h^2.
using FieldSeries = std::vector<Rational>;

FieldSeries at_series(const std::vector<Rational>& polynomial, const FieldSeries& u) {
  FieldSeries result(u.size());
  for (auto coefficient = polynomial.rbegin(); coefficient != polynomial.rend(); ++coefficient) {
    result = algebra::series_product(result, u);
    result[0] += *coefficient;
  }
  return result;
}

/// Products of powers of some series, each made from a lower one.
class SeriesProducts {
 public:
  explicit SeriesProducts(std::vector<FieldSeries> factors) : factors_(std::move(factors)) {
    known_[Monomial(factors_.size())] = algebra::series_one<Rational>(factors_[0].size());
  }

  const FieldSeries& operator()(const Monomial& powers) {
    if (const auto found = known_.find(powers); found != known_.end()) return found->second;
    Monomial fewer = powers;
    std::size_t first = 0;
    while (fewer[first] == 0) ++first;
    --fewer[first];
    FieldSeries product = algebra::series_product((*this)(fewer), factors_[first]);
    return known_[powers] = std::move(product);
  }

 private:
  std::vector<FieldSeries> factors_;
  std::map<Monomial, FieldSeries> known_;
};

}  // namespace

std::vector<Polynomial> Letters::by_field(const Polynomial& weight, int field) const {
  FieldSeries u;
  for (int k = 0; k <= field; k += 2) u.emplace_back(1, power(Integer(2), k) * algebra::factorial(k));
  std::vector<FieldSeries> factors{algebra::series_quotient(at_series({-1, 0, 1}, u), at_series({0, 0, 1}, u))};
  for (const auto& [twice_spin, slots] : slot_variables_) {
    factors.push_back(algebra::series_quotient(at_series(slot_polynomial(twice_spin, slots), u),
                                               at_series(slot_polynomial(twice_spin, 0), u)));
  }
  SeriesProducts products(std::move(factors));

  std::map<Monomial, FieldSeries> by_couplings;
  for (const auto& [monomial, coefficient] : weight.terms()) {
    Monomial powers(monomial.begin() + couplings_, monomial.end());
    require(powers[0] % 2 == 0, "a weight is even in the field");
    if (powers[0] > field) continue;
    powers[0] /= 2;
    FieldSeries& sum = by_couplings[Monomial(monomial.begin(), monomial.begin() + couplings_)];
    sum.resize(u.size());
    algebra::add_series(sum, coefficient, products(powers));
  }
  std::vector<Polynomial> derivatives;
  for (int k = 0; k <= field; k += 2) {
    std::vector<Polynomial::Term> terms;
    terms.reserve(by_couplings.size());
    for (const auto& [monomial, series] : by_couplings) terms.push_back({monomial, series[k / 2]});
    derivatives.push_back(Polynomial(couplings_, terms) * Rational(algebra::factorial(k)));
  }
  return derivatives;
}

}  // namespace htseries::engine::hypergraphs
