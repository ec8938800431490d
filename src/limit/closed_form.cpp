#include "limit/closed_form.hpp"

#include <algorithm>

#include "model/products.hpp"

namespace htseries::limit {
namespace {

/// The coefficients of an even function, by the square of its variable.
using Even = std::vector<Rational>;

template <class Value>
std::vector<Value> times(const std::vector<Value>& a, const Even& b, std::size_t size) {
  std::vector<Value> product(size, a.at(0) * Rational(0));
  for (std::size_t i = 0; i < std::min(a.size(), size); ++i) {
    for (std::size_t j = 0; j < std::min(b.size(), size - i); ++j) {
      if (!b[j].is_zero()) product[i + j] += a[i] * b[j];
    }
  }
  return product;
}

/// a[0] is 1.
Even reciprocal(const Even& a, std::size_t size) {
  Even result(size);
  result[0] = 1;
  for (std::size_t i = 1; i < size; ++i) {
    for (std::size_t j = 1; j <= std::min(i, a.size() - 1); ++j) result[i] -= a[j] * result[i - j];
  }
  return result;
}

/// The powers of the square of an odd function, given as itself over its variable.
std::vector<Even> even_powers(const Even& over_variable) {
  const std::size_t size = over_variable.size();
  Even square = times(over_variable, over_variable, size);
  square.insert(square.begin(), 0);
  std::vector<Even> powers{times(Even{1}, {1}, size)};
  while (powers.size() < size) powers.push_back(times(square, powers.back(), size));
  return powers;
}

/// The first `count` even powers of t = tanh(x / 2), each to `size` terms. The derivative of t^j is
/// j (t^(j-1) - t^(j+1)) / 2, which gives all derivatives at 0 in whole numbers.
std::vector<Even> powers_of_tanh(std::size_t count, std::size_t size) {
  std::vector powers(count, Even(size));
  std::vector<Integer> derivatives(2 * size + 1);
  derivatives[0] = 1;
  Integer scale = 1;
  for (int k = 0; k < 2 * static_cast<int>(size); scale *= 2 * ++k) {
    for (std::size_t j = 0; k % 2 == 0 && j < count; ++j) powers[j][k / 2] = {derivatives[2 * j], scale};
    std::vector<Integer> next(derivatives.size());
    for (int j = 1; j < 2 * static_cast<int>(size); ++j) next[j] = (derivatives[j - 1] - derivatives[j + 1]) * j;
    derivatives = std::move(next);
  }
  return powers;
}

/// The sum of coefficients[j] powers[j].
std::vector<Polynomial> composed(const std::vector<Polynomial>& coefficients, const std::vector<Even>& powers,
                                 std::size_t size) {
  std::vector sum(size, coefficients.at(0) * Rational(0));
  for (std::size_t j = 0; j < std::min(powers.size(), coefficients.size()); ++j) {
    for (std::size_t i = j; i < size; ++i) sum[i] += coefficients[j] * powers[j][i];
  }
  return sum;
}

/// e_S, by 2S.
std::map<int, int> most_spins(const SpinModel& model) {
  std::map<int, int> most;
  for (const model::Interaction& term : pure_terms(model).model.interactions) {
    std::map<int, int> counts;
    for (const model::Site& site : term.sites) {
      const int spin = model.twice_spins[site.index];
      most[spin] = std::max(most[spin], ++counts[spin]);
    }
  }
  return most;
}

int degree_per_order(const SpinModel& model) {
  int degree = 0;
  for (const auto& [twice_spin, count] : most_spins(model)) degree += twice_spin * count;
  return degree;
}

int closing_power(int degree, int order) { return std::max(2, degree * order / 2 * 2); }

/// The even cumulants of S^z in the absence of H, per site.
Even free_cumulants(const SpinModel& model, int field_power) {
  Even sum(field_power / 2 + 1);
  for (const int twice_spin : std::set(model.twice_spins.begin(), model.twice_spins.end())) {
    Moments moments({0, field_power}, Polynomial());
    moments.for_each_power([&](int, int k) {
      Rational mean;
      for (int m = -twice_spin; m <= twice_spin; m += 2) mean += power(Rational(m, 2), k) / (twice_spin + 1);
      moments(0, k) = Polynomial::constant(1, mean);
    });
    const CumulantTable cumulants = cumulants_of(moments);
    const Rational share(std::ranges::count(model.twice_spins, twice_spin), model.sites());
    for (int k = 0; k <= field_power; k += 2) sum[k / 2] += cumulants(0, k).coefficient({0}) * share;
  }
  return sum;
}

/// Divides a coefficient of the field's power k by g^k.
Polynomial without_g(const Polynomial& value, const SpinModel& model, int k) {
  if (model.g.empty() || value.is_zero()) return value;
  auto terms = value.terms();
  for (auto& [monomial, coefficient] : terms) {
    if (model.g[0].variable >= 0) monomial[model.g[0].variable] = 0;
    coefficient /= power(model.g[0].number, k);
  }
  return {model.variables(), terms};
}

}  // namespace

int closing_field_power(const SpinModel& model, int order) { return closing_power(degree_per_order(model), order); }

std::vector<Rational> field_denominator(const SpinModel& model) {
  Even product{1};
  for (const auto& [twice_spin, count] : most_spins(model)) {
    Even q;
    for (int j = 1; j <= twice_spin + 1; j += 2) q.emplace_back(algebra::binomial(twice_spin + 1, j), twice_spin + 1);
    for (int i = 0; i < count; ++i) product = times(product, q, product.size() + q.size() - 1);
  }
  return product;
}

int closed_order(const SpinModel& model, const Cumulants& cumulants) {
  const int highest = highest_field_power(cumulants);
  const int order = order_of(cumulants, highest);
  return model.has_one_g() && highest > 2 && highest >= closing_field_power(model, order) ? order : -1;
}

ClosedForm closed_form(const SpinModel& model, const Cumulants& cumulants, int order) {
  const int degree = degree_per_order(model);
  Even field;  // 2 artanh(t) / t
  for (int k = 0; k <= closing_power(degree, order); k += 2) field.emplace_back(2, k + 1);
  const auto powers = even_powers(field);
  ClosedForm form{field_denominator(model), {{}}};
  Even denominator{1};
  for (int n = 1; n <= order; ++n) {
    const std::size_t size = degree * n / 2 + 1;
    std::vector<Polynomial> taylor;
    for (int k = 0; taylor.size() < size; k += 2)
      taylor.push_back(without_g(cumulants.at(Channel::of_field(k)).at(n), model, k) *
                       Rational(1, algebra::factorial(k)));
    denominator = times(denominator, form.denominator, denominator.size() + form.denominator.size() - 1);
    form.numerators.push_back(times(composed(taylor, powers, size), denominator, size));
  }
  return form;
}

Cumulants channels_of(const ClosedForm& form, const SpinModel& model, int field_power) {
  const std::size_t size = field_power / 2 + 1;
  const bool are_polynomials = form.denominator.size() == 1;
  const auto powers = powers_of_tanh(are_polynomials ? std::min(size, form.numerators.back().size()) : size, size);
  const Even free = free_cumulants(model, field_power);
  const Even inverse = reciprocal(form.denominator, size);
  Even divisor{1};
  Cumulants cumulants;
  for (std::size_t n = 0; n < form.numerators.size(); ++n) {
    std::vector<Polynomial> taylor;
    if (n > 0)
      taylor = composed(times(form.numerators[n], divisor = times(divisor, inverse, size), size), powers, size);
    Polynomial g = Polynomial::constant(model.variables(), 1);
    for (int k = 0; k <= field_power; k += 2, g = g * model.g_of(0) * model.g_of(0))
      cumulants[Channel::of_field(k)].push_back(n == 0 ? g * free[k / 2]
                                                       : g * taylor[k / 2] * Rational(algebra::factorial(k)));
  }
  return cumulants;
}

}  // namespace htseries::limit
