#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "engine/graphs/graphs.hpp"

namespace htseries::engine::graphs {

/// A set of vertices, edges or classes: one bit for each.
using Mask = std::uint32_t;

struct Edge {
  int a;
  int b;
  int bonds = 1;

  auto operator<=>(const Edge& other) const = default;
};

/// Spins joined by edges, each of which stands for one or more bonds: a term of the expansion.
struct Graph {
  std::vector<int> twice_spins;
  std::vector<Edge> edges;

  [[nodiscard]] int vertices() const { return static_cast<int>(twice_spins.size()); }
  [[nodiscard]] int order() const;

  /// The neighbours of each vertex.
  [[nodiscard]] std::vector<Mask> adjacency() const;

  /// The number of vertices that have one bond only.
  [[nodiscard]] int leaves() const;

  /// The lowest power of the field at which a connected graph can contribute. A single bond that is a bridge carries a
  /// spin from one insertion of M to another, so this is the number of leaves in the tree of such bonds.
  [[nodiscard]] int least_field_order() const;

  /// The connected parts. Edges without bonds are dropped, and so are vertices without edges.
  [[nodiscard]] std::vector<Graph> components() const;
};

/// All that can be reached from `seed`, where adjacency[i] is the set next to element i.
Mask flood(Mask seed, const std::vector<Mask>& adjacency);

/// Equal for isomorphic graphs only.
using GraphKey = std::string;

struct Canonical {
  GraphKey key;
  double automorphisms;
};

/// By nauty. Keys of different versions of nauty must not be mixed.
Canonical canonical(const Graph& shape);
Graph graph_of(const GraphKey& key);

}  // namespace htseries::engine::graphs
