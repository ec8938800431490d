#include "engine/graphs/weights.hpp"

#include <algorithm>

#include "algebra/power_series.hpp"

namespace htseries::engine::graphs {

using algebra::series_product;
using algebra::series_quotient;

void Weight::save(WordWriter& out) const {
  for (const EvenSeries* series : {&moment, &linked}) {
    for (const Rational& coefficient : *series) coefficient.save(out);
  }
}

Weight Weight::load(WordReader& in, int field_order) {
  Weight weight;
  for (EvenSeries* series : {&weight.moment, &weight.linked}) {
    for (int k = 0; k <= field_order; k += 2) series->push_back(Rational::load(in));
  }
  return weight;
}

EvenSeries Weights::free_spin(int twice_spin) const {
  EvenSeries series;
  for (int k = 0; k <= field_order_; k += 2) {
    Rational sum;
    for (int twice_m = -twice_spin; twice_m <= twice_spin; twice_m += 2) sum += power(Rational(twice_m, 2), k);
    series.push_back(sum / (algebra::factorial(k) * (twice_spin + 1)));
  }
  return series;
}

const Weight* Weights::find(const Graph& graph) const {
  if (graph.least_field_order() > field_order_) return nullptr;
  const auto found = known_.find(canonical(graph).key);
  require(found != known_.end(), "every graph that can contribute has been listed");
  return &found->second;
}

EvenSeries Weights::moment_of(const Graph& graph, const Poll& poll) {
  const Rational scale(1, algebra::power(Integer(4), graph.order()) * algebra::factorial(graph.order()));
  EvenSeries moment;
  if (std::count(graph.twice_spins.begin(), graph.twice_spins.end(), 1) == graph.vertices()) {
    const auto sums = pauli_moments_(graph, field_order_, poll);
    for (int k = 0; k <= field_order_; k += 2) moment.push_back(scale * sums[k]);
    const EvenSeries one = algebra::series_one<Rational>(moment.size());
    EvenSeries tanh_squared = one;  // 1 - 1 / cosh^2
    algebra::add_series(tanh_squared, Rational(-1), series_quotient(one, series_product(free_spin(1), free_spin(1))));
    return algebra::series_composition(moment, tanh_squared);
  }
  const auto sums = spin_moments_(graph, field_order_, poll);
  for (int k = 0; k <= field_order_; k += 2)
    moment.push_back(scale * sums[k] / (algebra::power(Integer(2), k) * algebra::factorial(k)));
  for (const int twice_spin : graph.twice_spins) {
    moment = series_quotient(moment, free_spin(twice_spin));
    for (Rational& coefficient : moment) coefficient /= twice_spin + 1;
  }
  return moment;
}

void Weights::take_away_products(const Graph& part, const Graph& rest, EvenSeries& linked) const {
  const int leaves = part.leaves();
  if (leaves > field_order_ || leaves + rest.leaves() > field_order_ || rest.order() == 0) return;
  const auto connected = part.components();
  if (connected.size() != 1) return;
  const auto factors = rest.components();
  int least = connected[0].least_field_order();
  for (const Graph& factor : factors) least += factor.least_field_order();
  if (least > field_order_) return;
  EvenSeries product = find(connected[0])->linked;
  for (const Graph& factor : factors) product = series_product(product, find(factor)->moment);
  algebra::add_series(linked, Rational(-part.edges[0].bonds, part.edges[0].bonds + rest.edges[0].bonds), product);
}

// The derivative of Z by the first edge's x is Z times that of ln Z. So each way to split the bonds into a connected
// part with that edge and a rest gives a term.
Weight Weights::compute(const Graph& graph, const Poll& poll) {
  Weight weight{moment_of(graph, poll), {}};
  weight.linked = weight.moment;
  Graph part = graph;
  Graph rest = graph;
  for (Edge& edge : rest.edges) edge.bonds = 0;
  for (unsigned splits = 1; part.edges[0].bonds > 0; ++splits) {
    if (splits % 4096 == 0) poll();
    take_away_products(part, rest, weight.linked);
    std::size_t digit = graph.edges.size() - 1;
    for (; part.edges[digit].bonds == 0; --digit) std::swap(part.edges[digit].bonds, rest.edges[digit].bonds);
    --part.edges[digit].bonds;
    ++rest.edges[digit].bonds;
  }
  return weight;
}

}  // namespace htseries::engine::graphs
