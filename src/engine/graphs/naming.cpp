#include "engine/graphs/naming.hpp"

#include <cmath>

#include "engine/graphs/plain_graph.hpp"

namespace htseries::engine::graphs {
namespace {

std::uint32_t stirred(std::uint32_t x) {
  x *= 0x9e3779b1;
  return x ^ x >> 15;
}

/// How many of `count` values are less than one. They are padded with the largest value to whole vectors.
template <class T>
int rank_among(const T* values, int count, T value) {
  constexpr int width = 16 / sizeof(T);
  T rank = 0;
  for (int i = 0; i < (count + width - 1) / width * width; ++i) rank += values[i] < value ? 1 : 0;
  return rank;
}

/// Puts the vertices in nauty's canonical order, and returns the number of automorphisms. The graph has no chains.
/// nauty knows colours of vertices only, so an edge of several bonds gets a vertex of its own.
double order_by_nauty(const Graph& given, PerVertex<std::uint8_t>& places) {
  constexpr int first_edge_colour = 256;
  PlainGraph plain;
  plain.colours.assign(given.colours.begin(), given.colours.end());
  for (const Edge& edge : given.edges) {
    if (edge.bonds == 1) {
      plain.joints.emplace_back(edge.a, edge.b);
    } else {
      plain.joints.emplace_back(edge.a, plain.size());
      plain.joints.emplace_back(edge.b, plain.size());
      plain.colours.push_back(first_edge_colour + edge.bonds);
    }
  }
  PlainGraph::List<int> labels;
  const double automorphisms = plain.sort_by_nauty(labels);
  for (int i = 0; i < given.vertices(); ++i) places[labels[i]] = i;
  return automorphisms;
}

}  // namespace

Name::Name(const Graph& graph) {
  sort_vertices(graph, /*break_ties=*/true);
  write_key(graph);
}

// Whether the surroundings tell all vertices apart does not depend on their numbers, so the two ways never meet.
Name Name::canonical(const Graph& graph) {
  Name name;
  if (!name.sort_vertices(graph, /*break_ties=*/false)) name.automorphisms_ = order_by_nauty(graph, name.places_);
  name.write_key(graph);
  return name;
}

std::int64_t Name::automorphisms() const {
  require(automorphisms_ < 1e14, "nauty's count of automorphisms is exact");
  return std::llround(automorphisms_);
}

bool Name::sort_vertices(const Graph& graph, bool break_ties) {
  const int count = graph.vertices();
  PerVertex<std::uint32_t> hashes;
  PerVertex<std::int32_t> values;
  values.fill(std::numeric_limits<std::int32_t>::max());
  for (int v = 0; v < count; ++v) hashes[v] = graph.colours[v] + 1;
  for (int distinct = 0;;) {
    for (int round = 0; round < 2; ++round) {
      PerVertex<std::uint32_t> around{};
      for (const Edge& edge : graph.edges) {
        const std::uint32_t factor = 0x85ebca6b * (2 * edge.bonds + (edge.chain ? 65 : 1));
        around[edge.a] += stirred(hashes[edge.b] + factor);
        around[edge.b] += stirred(hashes[edge.a] + factor);
      }
      for (int v = 0; v < count; ++v) hashes[v] = stirred(stirred(around[v]) + 5 * hashes[v]);
    }
    for (int v = 0; v < count; ++v) values[v] = static_cast<std::int32_t>(hashes[v] >> 1);
    Mask ranks = 0;
    for (int v = 0; v < count; ++v) ranks |= bit(places_[v] = rank_among(values.data(), count, values[v]));
    if (ranks == below(count)) return true;
    if (std::popcount(ranks) <= distinct) {
      if (!break_ties) return false;
      ++hashes[std::find(places_.begin(), places_.end(), std::countr_one(ranks) - 1) - places_.begin()];
    }
    distinct = std::popcount(ranks);
  }
}

void Name::write_key(const Graph& graph) {
  key_[0] = static_cast<char>(graph.vertices());
  for (int v = 0; v < graph.vertices(); ++v) key_[1 + places_[v]] = static_cast<char>(graph.colours[v]);
  const int count = graph.edge_count();
  std::array<std::int32_t, most_edges + 4> codes;
  for (int e = 0; e < count; ++e) {
    const Edge& edge = graph.edges[e];
    const auto [low, high] = std::minmax(places_[edge.a], places_[edge.b]);
    codes[e] = ((edge.chain ? 0 : 1 << 15) | high << 10 | low << 5 | edge.bonds) << 8 | e;
  }
  std::fill_n(&codes[count], 4, std::numeric_limits<std::int32_t>::max());
  char* edges = &key_[1 + graph.vertices()];
  for (int e = 0; e < count; ++e) {
    const int place = edge_places_[e] = rank_among(codes.data(), count, codes[e]);
    edges[2 * place] = static_cast<char>(codes[e] >> 16);
    edges[2 * place + 1] = static_cast<char>(codes[e] >> 8);
  }
  size_ = 1 + graph.vertices() + 2 * count;
}

Graph graph_of(std::string_view key) {
  const auto at = [&](std::size_t i) { return static_cast<int>(static_cast<unsigned char>(key.at(i))); };
  Graph graph;
  for (int i = 1; i <= at(0); ++i) graph.add_vertex(at(i));
  for (std::size_t i = 1 + at(0); i < key.size(); i += 2) {
    const int code = at(i) << 8 | at(i + 1);
    graph.join(code >> 5 & 31, code >> 10 & 31, code & 31, code >> 15 == 0);
  }
  return graph;
}

}  // namespace htseries::engine::graphs
