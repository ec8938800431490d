#pragma once

#include "engine/graphs/pauli_moments.hpp"
#include "engine/graphs/spin_moments.hpp"

namespace htseries::engine::graphs {

/// A power series in (beta h)^2.
using EvenSeries = std::vector<Rational>;

/// With x = -beta J for each edge: the coefficients of a graph's product of x^bonds.
struct Weight {
  /// In Z, over that of the free spins.
  EvenSeries moment;

  /// In ln Z.
  EvenSeries linked;

  void save(WordWriter& out) const;
  static Weight load(WordReader& in, int field_order);
};

/// The weights of connected graphs, each from those of the graphs within it.
class Weights {
 public:
  explicit Weights(int field_order) : field_order_(field_order) {}

  /// All graphs of lower order that can contribute must have been added.
  [[nodiscard]] Weight compute(const Graph& graph, const Poll& poll);
  void add(const GraphKey& key, Weight weight) { known_.emplace(key, std::move(weight)); }

  /// Null if the graph cannot contribute.
  [[nodiscard]] const Weight* find(const Graph& graph) const;

  /// tr exp(h S^z) / tr 1.
  [[nodiscard]] EvenSeries free_spin(int twice_spin) const;

 private:
  [[nodiscard]] EvenSeries moment_of(const Graph& graph, const Poll& poll);
  void take_away_products(const Graph& part, const Graph& rest, EvenSeries& linked) const;

  int field_order_;
  std::unordered_map<GraphKey, Weight> known_;
  PauliMoments pauli_moments_;
  SpinMoments spin_moments_;
};

}  // namespace htseries::engine::graphs
