#include "model/products.hpp"

#include <algorithm>

#include "model/exchange.hpp"
#include "model/operators.hpp"

namespace htseries::model {
namespace {

Product in_order(Product product) {
  auto& factors = product.second;
  std::ranges::sort(factors, {}, [](const auto& factor) { return std::pair(-factor.first.index, factor.first.cell); });
  const Offset origin = factors.empty() ? Offset{} : factors[0].first.cell;
  for (auto& [site, tensor] : factors) site.cell = site.cell - origin;
  return product;
}

/// Moves a multiple of A . B into the factor.
void name_heisenberg(Interaction& term) {
  const auto& [tensors, unit] = *heisenberg_exchange().begin();
  const auto found = term.op.find(tensors);
  if (found == term.op.end()) return;
  const Rational factor = found->second.real / unit.real;
  LocalOperator rest = term.op;
  add_multiple(rest, {-factor}, heisenberg_exchange());
  if (!rest.empty()) return;
  term.op = heisenberg_exchange();
  term.factor = factor;
}

}  // namespace

Products products_of(const SpinModel& model) {
  Products sum;
  for (const Interaction& term : model.interactions) {
    for (const auto& [tensors, coefficient] : term.op) {
      Product product{term.coupling, {}};
      for (std::size_t i = 0; i < tensors.size(); ++i) {
        if (tensors[i].rank > 0) product.second.emplace_back(term.sites[i], tensors[i]);
      }
      add_to(sum, in_order(std::move(product)), coefficient * ComplexRational{term.factor});
    }
  }
  return sum;
}

bool maps_onto(const Products& from, const Symmetry& move, const Products& to) {
  return from.size() == to.size() && std::ranges::all_of(from, [&](const auto& entry) {
           Product moved = entry.first;
           for (auto& [site, tensor] : moved.second) site = move(site);
           const auto found = to.find(in_order(std::move(moved)));
           return found != to.end() && found->second == entry.second;
         });
}

PureTerms pure_terms(const SpinModel& model) {
  PureTerms pure{model, Polynomial(model.variables())};
  if (is_heisenberg(model)) return pure;
  std::map<std::pair<int, std::vector<Site>>, LocalOperator> terms;
  for (const auto& [product, coefficient] : products_of(model)) {
    std::vector<Site> sites;
    std::vector<Tensor> tensors;
    for (const auto& [site, tensor] : product.second) {
      sites.push_back(site);
      tensors.push_back(tensor);
    }
    if (sites.empty()) {
      pure.mean += Polynomial::variable(model.variables(), product.first) * (coefficient.real / model.sites());
    } else {
      terms[{product.first, sites}][tensors] = coefficient;
    }
  }
  pure.model.interactions.clear();
  for (auto& [key, op] : terms)
    name_heisenberg(pure.model.interactions.emplace_back(Interaction{key.second, std::move(op), key.first}));
  return pure;
}

}  // namespace htseries::model
