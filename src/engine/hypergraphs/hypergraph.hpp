#pragma once

#include <bit>
#include <boost/container/small_vector.hpp>
#include <string>

#include "engine/hypergraphs/links.hpp"

namespace htseries::engine::hypergraphs {

/// Beyond the clusters: so many copies of one link have a number of orders that fits 63 bits.
constexpr int max_order = 20;
/// So many links cover fewer sites than this.
constexpr int max_vertices = 64;

/// One bit for each vertex.
using SiteSet = Word;
constexpr SiteSet only(int vertex) { return SiteSet{1} << vertex; }

template <class T>
using Small = boost::container::small_vector<T, 24>;
template <class T>
using PerVertex = std::array<T, max_vertices>;

struct Edge {
  std::uint16_t kind;
  /// How many times the link's operator occurs. An edge of no copies is absent.
  std::uint8_t copies;
  std::uint8_t arity;
  /// The vertex at each port; 0 beyond the arity.
  Ports sites;

  [[nodiscard]] SiteSet set() const {
    SiteSet all = 0;
    for (int port = 0; port < arity; ++port) all |= only(sites[port]);
    return all;
  }
  /// Port i gets the vertex of port order[i].
  [[nodiscard]] Edge turned(const Ports& order) const {
    return {kind, copies, arity, {sites[order[0]], sites[order[1]], sites[order[2]], sites[order[3]]}};
  }
  auto operator<=>(const Edge& other) const = default;
};

/// A hypergraph with its labels, as bytes.
using Key = std::string;

/// A shape or a cluster has one copy of each edge, and leaves the sites' own terms to their colours. A term of the
/// expansion has those as edges too.
struct Hypergraph {  // NOLINT(bugprone-exception-escape): moving a small_vector allocates nothing
  Small<std::uint8_t> colours;
  Small<Edge> edges;

  [[nodiscard]] int vertices() const { return static_cast<int>(colours.size()); }
  [[nodiscard]] int edge_count() const { return static_cast<int>(edges.size()); }
  [[nodiscard]] int order() const;
  /// The vertices that have an edge.
  [[nodiscard]] SiteSet covered() const;
  /// The vertices with just one copy of one edge.
  [[nodiscard]] SiteSet leaves() const;
  /// All that edges join to `seed`.
  [[nodiscard]] SiteSet reached_from(SiteSet seed) const;
  /// These vertices in their order, with the edges between them.
  [[nodiscard]] Hypergraph part(SiteSet members) const;
  /// With an edge of so many copies on each vertex that has terms of its own.
  [[nodiscard]] Hypergraph with_own_terms(const Links& links, int copies) const;

  [[nodiscard]] Key key() const;
  static Hypergraph of(const Key& key);
};

/// The same for all hypergraphs that differ only in their labels.
struct Canonical {  // NOLINT(bugprone-exception-escape)
  Canonical(const Hypergraph& given, const Links& links);
  /// What that takes, for a Meter.
  static std::int64_t nanoseconds(const Hypergraph& given, const Links& links);

  Hypergraph graph;
  /// What each given vertex has become.
  PerVertex<std::uint8_t> places;
  /// As permutations of the vertices.
  double automorphisms;
};

/// A number for two vertices in either order.
constexpr int slot_of(int a, int b) { return std::min(a, b) * max_vertices + std::max(a, b); }

}  // namespace htseries::engine::hypergraphs
