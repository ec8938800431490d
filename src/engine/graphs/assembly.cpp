#include "engine/graphs/assembly.hpp"

namespace htseries::engine::graphs {
namespace {

/// From a series in tanh^2 h to the derivatives by h at 0. That of t^j is j (t^(j - 1) - t^(j + 1)).
void add_field_derivatives(const SlotSeries& series, int field_order, CumulantTable& cumulants) {
  std::vector<Integer> derivatives(field_order + 2);
  derivatives[0] = 1;
  for (int k = 0; k <= field_order; ++k) {
    for (int j = 0; k % 2 == 0 && j <= k; j += 2) {
      for (int n = 0; series.contains(j / 2) && n <= cumulants.orders().beta; ++n)
        cumulants(n, k) += series.at(j / 2)[n] * derivatives[j];
    }
    std::vector<Integer> next(derivatives.size());
    for (int j = 1; j <= field_order; ++j) next[j] = (derivatives[j - 1] - derivatives[j + 1]) * j;
    derivatives = std::move(next);
  }
}

/// Solves K y = r order by order, where K is summed over the sites of each colour, and r is that of free spins.
std::vector<Polynomial> susceptibility(SlotSeries& series, const SpinModel& model, const Patch& patch, int order) {
  const Polynomial zero(model.variables());
  std::vector<Rational> free(patch.colours());
  for (int site = 0; site < model.sites(); ++site) {
    const int a = patch.colour(site);
    free[a] += variance(model.twice_spins[site]);
    for (const auto& [to, kind] : patch.lattice().links(site)) {
      if (order == 0 || patch.colour(to.index) > a) continue;
      series.try_emplace(Scheme::inverse_slot(a, patch.colour(to.index)), order + 1, zero).first->second[1] -=
          patch.lattice().strengths()[kind] *
          (variance(model.twice_spins[site]) * variance(model.twice_spins[to.index]));
    }
  }
  std::vector<Polynomial> chi(order + 1, zero);
  std::vector y(patch.colours(), chi);
  for (int m = 0; m <= order; ++m) {
    for (int a = 0; a < patch.colours(); ++a) {
      Polynomial sum = Polynomial::constant(model.variables(), m == 0 ? free[a] : 0);
      for (int b = 0; b < patch.colours(); ++b) {
        const auto entry = series.find(Scheme::inverse_slot(std::max(a, b), std::min(a, b)));
        for (int k = 0; entry != series.end() && k < m; ++k) {
          if (!entry->second[m - k].is_zero()) sum -= entry->second[m - k] * y[b][k];
        }
      }
      y[a][m] = sum * (Rational(1) / free[a]);
      chi[m] += sum;
    }
  }
  return chi;
}

}  // namespace

void add_large_terms(const ExactSums& large, const SpinModel& model, const Patch& patch, int order,
                     SlotSeries& series) {
  std::map<std::pair<int, std::size_t>, std::vector<Polynomial::Term>> terms;
  for (const auto& [kinds, slots] : large) {
    Polynomial product = Polynomial::constant(model.variables(), 1);
    for (const int kind : kinds) product = product * patch.lattice().strengths()[kind];
    for (const auto& [monomial, coefficient] : product.terms()) {
      for (const auto& [slot, value] : slots) terms[{slot, kinds.size()}].push_back({monomial, coefficient * value});
    }
  }
  for (const auto& [place, some] : terms) {
    series.try_emplace(place.first, order + 1, Polynomial(model.variables())).first->second[place.second] +=
        Polynomial(model.variables(), some);
  }
}

CumulantTable cumulants_per_site(SlotSeries series, const SpinModel& model, const Patch& patch, const Scheme& scheme) {
  const Orders& orders = scheme.orders;
  CumulantTable cumulants(orders, Polynomial(model.variables()));
  for (const int twice_spin : model.twice_spins) {
    limit::Moments alone({0, scheme.field()}, Polynomial());
    alone.for_each_power(
        [&](int, int k) { alone(0, k) = Polynomial::constant(model.variables(), free_moment(twice_spin, k)); });
    alone = limit::cumulants_of(alone);
    alone.for_each_power([&](int, int k) { cumulants(0, k) += alone(0, k); });
  }
  const auto chi =
      scheme.with_inverse() ? susceptibility(series, model, patch, orders.beta) : std::vector<Polynomial>();
  add_field_derivatives(series, scheme.field(), cumulants);
  cumulants.for_each_power([&](int n, int k) {
    if (k > scheme.field()) cumulants(n, k) = chi[n];
    cumulants(n, k) *= Rational(algebra::factorial(n), power(Integer(2), 2 * n + k) * model.sites());
  });
  return cumulants;
}

}  // namespace htseries::engine::graphs
