#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/hypergraphs/hypergraph.hpp"

// Last, since it defines many short macros. It is written for C, whose keyword for thread-local storage C++ lacks.
#define _Thread_local thread_local
#include <nauty.h>

namespace htseries::engine::hypergraphs {
namespace {

template <class T>
using Roomy = boost::container::small_vector<T, 64>;

/// A plain graph with coloured vertices, the first of which are the hypergraph's, and with the same automorphisms.
/// A link whose ports are all alike is one more vertex, or a mere edge for one kind. Any other is a path beside its
/// sites for each order of them that leaves it as it is.
struct PlainGraph {
  PlainGraph(const Hypergraph& given, const Links& links) {
    constexpr int most_copies = 32;
    constexpr std::array<std::size_t, max_arity + 1> orders_of{1, 1, 2, 6, 24};
    for (const int colour : given.colours) colours.push_back(colour * most_copies);
    int plain_kind = 1 << 16;
    for (const Edge& edge : given.edges) {
      if (edge.arity == 2 && links.kinds()[edge.kind].symmetries.size() == 2)
        plain_kind = std::min<int>(plain_kind, edge.kind);
    }
    for (const Edge& edge : given.edges) {
      const auto& symmetries = links.kinds()[edge.kind].symmetries;
      const int colour = ((256 + edge.kind) * most_copies + edge.copies) * max_arity;
      if (edge.arity == 1) {
        colours[edge.sites[0]] += edge.copies;
      } else if (edge.kind == plain_kind && edge.copies == 1) {
        joints.emplace_back(edge.sites[0], edge.sites[1]);
      } else if (symmetries.size() == orders_of[edge.arity]) {
        for (int port = 0; port < edge.arity; ++port) joints.emplace_back(size(), edge.sites[port]);
        colours.push_back(colour);
      } else {
        for (const Ports& order : symmetries) add_path(edge.turned(order), colour);
      }
    }
  }

  void add_path(const Edge& edge, int colour) {
    for (int port = 0; port < edge.arity; ++port) {
      joints.emplace_back(size(), edge.sites[port]);
      if (port > 0) joints.emplace_back(size(), size() - 1);
      colours.push_back(colour + port);
    }
  }
  [[nodiscard]] int size() const { return static_cast<int>(colours.size()); }

  Roomy<int> colours;
  Roomy<std::pair<int, int>> joints;
};

/// Puts the vertices in their canonical order, and returns the number of automorphisms.
double sort_by_nauty(const PlainGraph& plain, Roomy<int>& labels) {
  const int count = plain.size();
  const int words = SETWORDSNEEDED(count);
  Roomy<setword> rows(count * words, 0);
  for (const auto& [a, b] : plain.joints) {
    rows[a * words + b / WORDSIZE] |= ::BITT[b % WORDSIZE];
    rows[b * words + a / WORDSIZE] |= ::BITT[a % WORDSIZE];
  }
  Roomy<int> continues(count, 0);
  Roomy<int> orbits(count);
  labels.resize(count);
  std::iota(labels.begin(), labels.end(), 0);
  std::sort(labels.begin(), labels.end(), [&](int a, int b) { return plain.colours[a] < plain.colours[b]; });
  for (int i = 0; i + 1 < count; ++i) continues[i] = plain.colours[labels[i]] == plain.colours[labels[i + 1]] ? 1 : 0;

  DEFAULTOPTIONS_GRAPH(options);
  options.getcanon = TRUE;
  options.defaultptn = FALSE;
  statsblk statistics;
  auto relabelled = rows;
  densenauty(rows.data(), labels.data(), continues.data(), orbits.data(), &options, &statistics, words, count,
             relabelled.data());
  return statistics.grpsize1 * std::pow(10.0, statistics.grpsize2);
}

}  // namespace

std::int64_t Canonical::nanoseconds(const Hypergraph& given, const Links& links) {
  std::int64_t size = given.vertices();
  for (const Edge& edge : given.edges)
    size += edge.arity > 2 ? edge.arity * std::ssize(links.kinds()[edge.kind].symmetries) : 1;
  return 1000 + 120 * size + 4 * size * size;
}

Canonical::Canonical(const Hypergraph& given, const Links& links) : places{} {
  Roomy<int> labels;
  automorphisms = sort_by_nauty(PlainGraph(given, links), labels);
  for (int i = 0; i < given.vertices(); ++i) {
    places[labels[i]] = static_cast<std::uint8_t>(i);
    graph.colours.push_back(given.colours[labels[i]]);
  }
  for (Edge edge : given.edges) {
    for (int port = 0; port < edge.arity; ++port) edge.sites[port] = places[edge.sites[port]];
    Edge least = edge;
    for (const Ports& order : links.kinds()[edge.kind].symmetries) least = std::min(least, edge.turned(order));
    graph.edges.push_back(least);
  }
  std::sort(graph.edges.begin(), graph.edges.end(),
            [](const Edge& a, const Edge& b) { return std::bit_cast<Word>(a) < std::bit_cast<Word>(b); });
}

}  // namespace htseries::engine::hypergraphs
