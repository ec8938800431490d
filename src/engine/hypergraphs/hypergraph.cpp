#include "engine/hypergraphs/hypergraph.hpp"

#include <cstring>

namespace htseries::engine::hypergraphs {

int Hypergraph::order() const {
  int sum = 0;
  for (const Edge& edge : edges) sum += edge.copies;
  return sum;
}

SiteSet Hypergraph::covered() const {
  SiteSet all = 0;
  for (const Edge& edge : edges) all |= edge.copies > 0 ? edge.set() : 0;
  return all;
}

SiteSet Hypergraph::leaves() const {
  SiteSet once = 0;
  SiteSet twice = 0;
  for (const Edge& edge : edges) {
    if (edge.copies == 0) continue;
    const SiteSet set = edge.set();
    twice |= edge.copies > 1 ? set : once & set;
    once |= set;
  }
  return once & ~twice;
}

SiteSet Hypergraph::reached_from(SiteSet seed) const {
  Small<SiteSet> sets;
  for (const Edge& edge : edges) {
    if (edge.copies > 0) sets.push_back(edge.set());
  }
  for (SiteSet before = 0; before != seed;) {
    before = seed;
    for (const SiteSet set : sets) seed |= (set & seed) != 0 ? set : 0;
  }
  return seed;
}

Hypergraph Hypergraph::part(SiteSet members) const {
  Hypergraph result;
  PerVertex<std::uint8_t> places{};
  for (SiteSet rest = members; rest != 0; rest &= rest - 1) {
    places[std::countr_zero(rest)] = static_cast<std::uint8_t>(result.vertices());
    result.colours.push_back(colours[std::countr_zero(rest)]);
  }
  for (Edge edge : edges) {
    if (edge.copies == 0 || (edge.set() & ~members) != 0) continue;
    for (int port = 0; port < edge.arity; ++port) edge.sites[port] = places[edge.sites[port]];
    result.edges.push_back(edge);
  }
  return result;
}

Hypergraph Hypergraph::with_own_terms(const Links& links, int copies) const {
  Hypergraph result = *this;
  for (int vertex = 0; vertex < vertices(); ++vertex) {
    if (const int kind = links.own_kind(colours[vertex]); kind >= 0) {
      result.edges.push_back({static_cast<std::uint16_t>(kind),
                              static_cast<std::uint8_t>(copies),
                              1,
                              {static_cast<std::uint8_t>(vertex)}});
    }
  }
  return result;
}

Key Hypergraph::key() const {
  static_assert(sizeof(Edge) == 8);
  Key bytes(1 + colours.size() + edges.size() * sizeof(Edge), static_cast<char>(vertices()));
  std::copy(colours.begin(), colours.end(), bytes.begin() + 1);
  std::memcpy(bytes.data() + 1 + colours.size(), edges.data(), edges.size() * sizeof(Edge));
  return bytes;
}

Hypergraph Hypergraph::of(const Key& key) {
  const std::size_t vertices = static_cast<std::uint8_t>(key.at(0));
  Hypergraph result;
  result.colours.assign(key.data() + 1, key.data() + 1 + vertices);
  result.edges.resize((key.size() - 1 - vertices) / sizeof(Edge));
  std::memcpy(result.edges.data(), key.data() + 1 + vertices, result.edges.size() * sizeof(Edge));
  return result;
}

}  // namespace htseries::engine::hypergraphs
