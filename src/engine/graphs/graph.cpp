#include "engine/graphs/graph.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace htseries::engine::graphs {

Mask flood(Mask seed, const std::vector<Mask>& adjacency) {
  for (Mask done = 0; done != seed;) {
    const int next = std::countr_zero(seed & ~done);
    done |= Mask{1} << next;
    seed |= adjacency[next];
  }
  return seed;
}

int Graph::order() const {
  int sum = 0;
  for (const Edge& edge : edges) sum += edge.bonds;
  return sum;
}

std::vector<Mask> Graph::adjacency() const {
  std::vector<Mask> neighbours(vertices());
  for (const auto [a, b, bonds] : edges) {
    if (bonds == 0) continue;
    neighbours[a] |= Mask{1} << b;
    neighbours[b] |= Mask{1} << a;
  }
  return neighbours;
}

int Graph::leaves() const {
  Mask once = 0;
  Mask twice = 0;
  for (const auto [a, b, bonds] : edges) {
    const Mask ends = Mask{1} << a | Mask{1} << b;
    twice |= bonds > 1 ? ends : bonds > 0 ? ends & once : 0;
    once |= bonds > 0 ? ends : 0;
  }
  return std::popcount(once & ~twice);
}

int Graph::least_field_order() const {
  auto neighbours = adjacency();
  std::vector<int> ends;
  for (const auto [a, b, bonds] : edges) {
    if (bonds != 1) continue;
    const auto toggle = [&, a = a, b = b] {
      neighbours[a] ^= Mask{1} << b;
      neighbours[b] ^= Mask{1} << a;
    };
    toggle();
    if ((flood(Mask{1} << a, neighbours) >> b & 1) != 0) {
      toggle();
    } else {
      ends.insert(ends.end(), {a, b});
    }
  }
  return static_cast<int>(std::count_if(ends.begin(), ends.end(), [&](int end) {
    const Mask part = flood(Mask{1} << end, neighbours);
    return std::count_if(ends.begin(), ends.end(), [&](int other) { return (part >> other & 1) != 0; }) == 1;
  }));
}

std::vector<Graph> Graph::components() const {
  const auto neighbours = adjacency();
  std::vector<Graph> parts;
  Mask seen = 0;
  for (int start = 0; start < vertices(); ++start) {
    if (neighbours[start] == 0 || (seen >> start & 1) != 0) continue;
    const Mask members = flood(Mask{1} << start, neighbours);
    const auto number = [&](int vertex) { return std::popcount(members & ((Mask{1} << vertex) - 1)); };
    seen |= members;
    Graph& part = parts.emplace_back();
    for (Mask rest = members; rest != 0; rest &= rest - 1)
      part.twice_spins.push_back(twice_spins[std::countr_zero(rest)]);
    for (const auto [a, b, bonds] : edges) {
      if (bonds > 0 && (members >> a & 1) != 0) part.edges.push_back({number(a), number(b), bonds});
    }
  }
  return parts;
}

}  // namespace htseries::engine::graphs
