#pragma once

#include <string>
#include <string_view>
#include <unordered_map>

#include "engine/graphs/graph.hpp"

namespace htseries::engine::graphs {

/// Equal for isomorphic graphs only.
using GraphKey = std::string;

/// With its chains before its other edges.
Graph graph_of(std::string_view key);

/// A graph with its vertices sorted by their surroundings. Ties are broken at will, so that a few isomorphic graphs get
/// different keys, which costs a cache little.
class Name {
 public:
  explicit Name(const Graph& graph);

  /// Gives all isomorphic graphs one key, with nauty's help. Keys of different versions of nauty must not be mixed.
  static Name canonical(const Graph& graph);

  [[nodiscard]] std::string_view key() const { return {key_.data(), size_}; }
  /// Where a vertex or an edge is in graph_of(key()).
  [[nodiscard]] int place(int vertex) const { return places_[vertex]; }
  [[nodiscard]] int edge_place(int edge) const { return edge_places_[edge]; }
  /// Of a canonical name.
  [[nodiscard]] std::int64_t automorphisms() const;

 private:
  Name() = default;
  bool sort_vertices(const Graph& graph, bool break_ties);
  void write_key(const Graph& graph);

  static constexpr std::size_t most_edges = decltype(Graph::edges)::static_capacity;
  std::array<char, 1 + max_vertices + 2 * most_edges> key_;
  std::size_t size_ = 0;
  PerVertex<std::uint8_t> places_;
  std::array<std::uint8_t, most_edges> edge_places_;
  double automorphisms_ = 1;
};

struct KeyHash : std::hash<std::string_view> {
  using is_transparent = void;
};

template <class Value>
using ByKey = std::unordered_map<GraphKey, Value, KeyHash, std::equal_to<>>;

}  // namespace htseries::engine::graphs
