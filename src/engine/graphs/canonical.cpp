#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "engine/graphs/graph.hpp"
#include "engine/graphs/graphs.hpp"

// Last, since it defines many short macros. It is written for C, whose keyword for thread-local storage C++ lacks.
#define _Thread_local thread_local
#include <nauty.h>

namespace htseries::engine::graphs {

static_assert(WORDSIZE > max_order, "one word holds a row of the adjacency matrix");

std::string nauty_version() { return NAUTYVERSION; }

// nauty knows colours of vertices only, so an edge of several bonds gets a vertex of its own. That makes no more than
// order + 1 vertices.
Canonical canonical(const Graph& shape) {
  constexpr int first_edge_colour = 100;
  std::array<setword, max_order + 1> rows{};
  std::array<int, max_order + 1> colours{};
  int count = shape.vertices();
  std::copy(shape.twice_spins.begin(), shape.twice_spins.end(), colours.begin());
  const auto join = [&](int a, int b) {
    rows[a] |= BITT[b];
    rows[b] |= BITT[a];
  };
  for (const auto [a, b, bonds] : shape.edges) {
    if (bonds == 1) {
      join(a, b);
    } else {
      colours.at(count) = first_edge_colour + bonds;
      join(a, count);
      join(b, count++);
    }
  }
  std::array<int, max_order + 1> labels{};
  std::array<int, max_order + 1> continues{};
  std::array<int, max_order + 1> orbits{};
  std::iota(labels.begin(), labels.end(), 0);
  std::stable_sort(labels.begin(), labels.begin() + count, [&](int a, int b) { return colours[a] < colours[b]; });
  for (int i = 0; i + 1 < count; ++i) continues[i] = colours[labels[i]] == colours[labels[i + 1]] ? 1 : 0;

  DEFAULTOPTIONS_GRAPH(options);
  options.getcanon = TRUE;
  options.defaultptn = FALSE;
  statsblk statistics;
  std::array<setword, max_order + 1> relabelled{};
  densenauty(rows.data(), labels.data(), continues.data(), orbits.data(), &options, &statistics, 1, count,
             relabelled.data());

  std::array<int, max_order + 1> place{};
  GraphKey key(1, static_cast<char>(shape.vertices()));
  for (int i = 0; i < shape.vertices(); ++i) {
    place[labels[i]] = i;
    key += static_cast<char>(shape.twice_spins[labels[i]]);
  }
  std::vector<Edge> edges;
  edges.reserve(shape.edges.size());
  for (const auto [a, b, bonds] : shape.edges)
    edges.push_back({std::min(place[a], place[b]), std::max(place[a], place[b]), bonds});
  std::sort(edges.begin(), edges.end());
  for (const auto [a, b, bonds] : edges) key += {static_cast<char>(a), static_cast<char>(b), static_cast<char>(bonds)};
  return {key, statistics.grpsize1 * std::pow(10.0, statistics.grpsize2)};
}

Graph graph_of(const GraphKey& key) {
  const auto at = [&](std::size_t i) { return static_cast<int>(static_cast<unsigned char>(key.at(i))); };
  Graph shape;
  for (int i = 1; i <= at(0); ++i) shape.twice_spins.push_back(at(i));
  for (std::size_t i = 1 + at(0); i < key.size(); i += 3) shape.edges.push_back({at(i), at(i + 1), at(i + 2)});
  return shape;
}

}  // namespace htseries::engine::graphs
