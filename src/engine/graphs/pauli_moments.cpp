#include "engine/graphs/pauli_moments.hpp"

#include "engine/graphs/colouring.hpp"

namespace htseries::engine::graphs {
namespace {

/// The power of i in a letter times X^x Y^y Z^z, by the letter and by x + 2 y + 4 z.
constexpr auto quarter_turns = [] {
  std::array<std::array<std::uint8_t, 8>, 4> table{};
  for (int first = 0; first < 4; ++first) {
    for (int odd = 0; odd < 8; ++odd) {
      for (int axis = 0, letter = first; axis < 3; ++axis) {
        if ((odd >> axis & 1) == 0) continue;
        if (letter != 0 && letter != axis + 1) table[first][odd] += axis == letter % 3 ? 1 : 3;
        letter ^= axis + 1;
      }
    }
  }
  return table;
}();

/// As a table, so that a loop over them needs no shifts and is vectorised.
constexpr auto single_bits = [] {
  PerVertex<Mask> table{};
  for (int i = 0; i < max_vertices; ++i) table[i] = bit(i);
  return table;
}();

}  // namespace

// The operators stand edge by edge and then axis by axis. Chains have all their first ends before their second ones.
EvenSeries PauliMoments::operator()(const Graph& graph, int field_order, const Poll& poll) {
  PerVertex<Mask> at_vertex{};
  std::array<Mask, 32> first_operators;
  Few<std::pair<std::uint8_t, std::uint8_t>> ends;
  for (int e = 0; e < graph.edge_count(); ++e) {
    const Edge& edge = graph.edges[e];
    const auto add = [&](std::uint8_t a, std::uint8_t b) {
      const int first = static_cast<int>(ends.size());
      at_vertex[a] |= below(edge.bonds) << first;
      at_vertex[b] |= below(edge.bonds) << first;
      for (int i = 0; i < edge.bonds; ++i) ends.push_back({a, b});
      return bit(first);
    };
    first_operators[e] = add(edge.a, edge.chain ? edge.a : edge.b);
    if (edge.chain) first_operators[e] |= add(edge.b, edge.b);
  }
  const int count = static_cast<int>(ends.size());
  PerVertex<Mask> touching{};
  for (int i = 0; i < count; ++i) {
    const auto [a, b] = ends[i];
    touching[i] = a == b ? at_vertex[a] : at_vertex[a] ^ at_vertex[b];
  }

  constexpr int most_summed_whole = 25;  // 3^25 25! < 2^127
  std::array<Int128, max_vertices / 2 + 1> whole{};
  EvenSeries sums(std::min(field_order, graph.vertices()) / 2 + 1);
  PerVertex<Mask> anticommuting{};
  // A colouring is added some colourings later, when its entry has come from memory.
  struct Waiting {
    SignedOrderings::Pending pending;
    std::int64_t ways = 0;
    int power;
  };
  std::array<Waiting, 4> queue;
  std::size_t queued = 0;
  const auto settle = [&](const Waiting& waiting) {
    if (waiting.ways == 0) return;
    const Int128 sum = orderings_.finish(waiting.pending);
    if (count <= most_summed_whole) {
      whole[waiting.power] += sum * waiting.ways;
    } else {
      sums[waiting.power] =
          primes_.add(sums[waiting.power], primes_.multiply(primes_.of(sum), primes_.of(waiting.ways)));
    }
  };
  for_each_colouring(graph, field_order, [&](const Colouring& colouring) {
    if (++visits_ % 256 == 0) poll();
    Word letters = 0;
    unsigned turns = 0;
    Mask on_x = 0;
    Mask on_xy = 0;
    std::int64_t ways = colouring.copies;
    for (int e = 0; e < graph.edge_count(); ++e) {
      const AxisCounts& counts = colouring.of_edge[e];
      const int odd = (counts[x_axis] & 1) | (counts[y_axis] & 1) << 1 | (counts[z_axis] & 1) << 2;
      for (const int shift : {2 * graph.edges[e].a, 2 * graph.edges[e].b}) {
        turns += quarter_turns[letters >> shift & 3][odd];
        letters ^= Word{letter_of(counts)} << shift;
      }
      on_x |= first_operators[e] * below(counts[x_axis]);
      on_xy |= first_operators[e] * below(counts[x_axis] + counts[y_axis]);
      ways *= assignments(counts);
    }
    if (turns % 2 == 1) return;  // each ordering then cancels its reverse
    for (int i = 0; i < (count + 3) / 4 * 4; ++i) {
      const Mask other_than_x = on_x ^ ((on_x & single_bits[i]) != 0 ? ~0U : 0);
      const Mask other_than_xy = on_xy ^ ((on_xy & single_bits[i]) != 0 ? ~0U : 0);
      anticommuting[i] = touching[i] & (other_than_x | other_than_xy);
    }
    Waiting& waiting = queue[queued++ % queue.size()];
    settle(waiting);
    orderings_.start(anticommuting, below(count), waiting.pending);
    waiting.ways = turns % 4 == 0 ? ways : -ways;
    waiting.power = colouring.sources / 2;
  });
  for (const Waiting& waiting : queue) settle(waiting);
  for (std::size_t j = 0; j < sums.size(); ++j)
    sums[j] = primes_.multiply(primes_.add(sums[j], primes_.of(whole[j])), primes_.inverse_factorial(count));
  return sums;
}

}  // namespace htseries::engine::graphs
