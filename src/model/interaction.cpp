#include "model/interaction.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace htseries::model {

ComplexRational& ComplexRational::operator+=(const ComplexRational& other) {
  real += other.real;
  imaginary += other.imaginary;
  return *this;
}

ComplexRational ComplexRational::operator*(const ComplexRational& other) const {
  if (imaginary.is_zero() && other.imaginary.is_zero()) return {real * other.real};
  return {real * other.real - imaginary * other.imaginary, real * other.imaginary + imaginary * other.real};
}

const LocalOperator& heisenberg_exchange() {
  static const LocalOperator op{{{{1, 0}, {1, 0}}, {Rational(1, 4)}},
                                {{{1, 1}, {1, -1}}, {Rational(-1, 4)}},
                                {{{1, -1}, {1, 1}}, {Rational(-1, 4)}}};
  return op;
}

Interaction reordered(const Interaction& term, const std::vector<int>& order) {
  Interaction result{{}, {}, term.coupling, term.factor};
  for (const int i : order)
    result.sites.push_back({term.sites[i].index, term.sites[i].cell - term.sites[order[0]].cell});
  for (const auto& [tensors, coefficient] : term.op) {
    std::vector<Tensor> moved(order.size());
    std::transform(order.begin(), order.end(), moved.begin(), [&all = tensors](int i) { return all[i]; });
    result.op[moved] = coefficient;
  }
  return result;
}

// By falling index and rising cell, an order that no translation changes.
Interaction normal_form(const Interaction& term) {
  std::vector<int> order(term.sites.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](int a, int b) {
    return std::tie(term.sites[b].index, term.sites[a].cell) < std::tie(term.sites[a].index, term.sites[b].cell);
  });
  return reordered(term, order);
}

}  // namespace htseries::model
