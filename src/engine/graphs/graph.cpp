#include "engine/graphs/graph.hpp"

namespace htseries::engine::graphs {

int Graph::order() const {
  int sum = 0;
  for (const Edge& edge : edges) sum += edge.bonds;
  return sum;
}

PerVertex<Mask> Graph::adjacency() const {
  PerVertex<Mask> neighbours{};
  for (const Edge& edge : edges) {
    const Mask present = edge.bonds > 0 ? 1 : 0;
    neighbours[edge.a] |= present << edge.b;
    neighbours[edge.b] |= present << edge.a;
  }
  return neighbours;
}

PerVertex<std::uint8_t> Graph::distances(int from) const {
  const auto neighbours = adjacency();
  PerVertex<std::uint8_t> result{};
  for (Mask seen = bit(from), front = seen, distance = 0; front != 0; ++distance) {
    Mask next = 0;
    for (const int v : Members{front}) {
      result[v] = distance;
      next |= neighbours[v];
    }
    seen |= front = next & ~seen;
  }
  return result;
}

Graph Graph::part(Mask members) const {
  Graph result;
  for (const int vertex : Members{members}) result.add_vertex(colours[vertex]);
  for (const Edge& edge : edges) {
    if (edge.bonds > 0 && (edge.ends() & ~members) == 0)
      result.join(std::popcount(members & below(edge.a)), std::popcount(members & below(edge.b)), edge.bonds);
  }
  return result;
}

Graph Graph::in_closing_order() const {
  PerVertex<Mask> incident{};
  for (int e = 0; e < edge_count(); ++e) {
    incident[edges[e].a] |= bit(e);
    incident[edges[e].b] |= bit(e);
  }
  Graph sorted{colours, {}};
  for (Mask left = below(edge_count()); left != 0;) {
    // The vertex with the fewest edges left, and among those the one with the most behind it.
    unsigned best = ~0U;
    for (int v = 0; v < vertices(); ++v) {
      const unsigned open = std::popcount(incident[v] & left);
      best = std::min(best, (open - 1) << 10 | (31 - std::popcount(incident[v])) << 5 | v);
    }
    for (const int e : Members{incident[best & 31] & left}) sorted.edges.push_back(edges[e]);
    left &= ~incident[best & 31];
  }
  return sorted;
}

// Each edge outside a spanning forest closes one cycle of the basis. A cycle passes through an edge of the forest if
// just one end of its closing edge lies beyond that.
Blobs::Blobs(const Graph& graph) {
  PerVertex<Mask> incident{};
  for (int e = 0; e < graph.edge_count(); ++e) {
    const Edge& edge = graph.edges[e];
    const Mask present = edge.bonds > 0 && !edge.chain ? bit(e) : 0;
    incident[edge.a] |= present;
    incident[edge.b] |= present;
  }
  PerVertex<std::uint8_t> turns;
  PerVertex<std::int8_t> reached_by;
  PerVertex<Mask> closing{};
  Mask seen = 0;
  Mask used = 0;
  for (int next = 0, count = 0; next < graph.vertices(); ++next) {
    if (next == count) {
      reached_by[turns[count++] = std::countr_one(seen)] = -1;
      seen |= seen + 1;
    }
    const int from = turns[next];
    for (const int e : Members{incident[from] & ~used}) {
      const int to = graph.edges[e].other(from);
      if (has(seen, to)) {
        closing[from] ^= cycles[e] = bit(e);
        closing[to] ^= bit(e);
      } else {
        reached_by[turns[count++] = to] = static_cast<std::int8_t>(e);
        seen |= bit(to);
      }
    }
    used |= incident[from];
  }
  for (int turn = graph.vertices() - 1; turn > 0; --turn) {
    const int vertex = turns[turn];
    if (reached_by[vertex] < 0) continue;
    const Edge& edge = graph.edges[reached_by[vertex]];
    closing[edge.other(vertex)] ^= cycles[reached_by[vertex]] = closing[vertex];
    bridges |= closing[vertex] == 0 && edge.bonds == 1 ? bit(reached_by[vertex]) : 0;
  }
  for (int turn = 0; turn < graph.vertices(); ++turn) {
    const int vertex = turns[turn];
    if (reached_by[vertex] < 0 || has(bridges, reached_by[vertex])) {
      of[vertex] = members.size();
      members.push_back(bit(vertex));
    } else {
      members[of[vertex] = of[graph.edges[reached_by[vertex]].other(vertex)]] |= bit(vertex);
    }
  }
  for (const int e : Members{bridges}) {
    const Mask joined = bit(of[graph.edges[e].a]) | bit(of[graph.edges[e].b]);
    with_two_bridges |= with_bridge & joined;
    with_bridge |= joined;
  }
}

Rational free_moment(int twice_spin, int power) {
  Integer sum;
  for (int twice_m = -twice_spin; twice_m <= twice_spin; twice_m += 2) sum += algebra::power(Integer(twice_m), power);
  return {sum, twice_spin + 1};
}

}  // namespace htseries::engine::graphs
