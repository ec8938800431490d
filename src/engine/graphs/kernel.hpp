#pragma once

#include <cstdint>

namespace htseries::engine::graphs {

/// A sweep applies a cluster's T to so many basis states at once.
constexpr int sweep_lanes = 8;
constexpr int most_sweep_orders = 29;
constexpr int most_sweep_sites = 16;

template <class T>
struct alignas(64) Lanes {
  T values[sweep_lanes];
};

/// The powers of T on one block of basis states of one sector. Each number is formed modulo 2^64 and, where it may be
/// larger, in doubles too; or else modulo a small prime alone.
struct Sweep {
  int order;
  int sites;
  /// Zero, or below 2^22.
  std::int64_t prime;
  /// Up to this power of T, an entry fits a word. From this order on, a sum may not.
  int exact_steps;
  int first_wide;

  /// T, row by row.
  const std::uint32_t* starts;
  /// Each is a row's number times the bytes of its room.
  const std::uint32_t* neighbours;
  const std::int64_t* weights;
  bool has_unit_weights;
  const std::int64_t* diagonal;
  /// What makes T symmetric, if it is not.
  const std::int64_t* measure;
  /// For each row, `marks_per_row` sites: each as often as its spin is raised, and then the number of sites.
  const std::uint8_t* marks;
  int marks_per_row;
  const std::uint32_t* block_of;

  std::uint32_t block;
  int columns;
  /// For traces: the columns come in pairs that differ by the exchange of two opposite spins, and stand for the two
  /// states in which those are parallel too.
  bool paired;
  /// The rows by their distance from the block, whose own come first, and the number within each distance.
  const std::uint32_t* rows;
  const std::uint32_t* within;
  /// For each site, its 2 S^z in each column times that column's weight; and then the weight alone.
  const Lanes<std::int64_t>* column_weights;
  const std::uint8_t* twice_spins;
  /// If equal times are wanted: for each site, its 2 S^z in each column times that column's measure.
  const Lanes<std::int64_t>* column_spins;

  /// Room for each row's powers: order + 1 of them for responses, and 2 for traces.
  Lanes<std::uint64_t>* low_powers;
  Lanes<double>* rough_powers;
  /// What the sweep adds to: order + 1 numbers for the trace, and for responses as many again for each pair of sites;
  /// and then the same pairs at equal times.
  Lanes<std::uint64_t>* low_sums;
  Lanes<double>* rough_sums;
};

/// The engine's inner loops for one instruction set. All kernels give the same results.
struct GraphKernel {
  const char* name;
  /// Adds the diagonal of T^m.
  void (*add_traces)(const Sweep& sweep);
  /// Adds the sum over k of T^k s_j T^(m - k) s_i, up to its transpose in i and j, and the same without s. If
  /// wanted, it adds the diagonal of T^m s_j s_i too.
  void (*add_responses)(const Sweep& sweep);
  /// Takes a set of the 32 vertices of a graph and, unless `joined` is empty, the vertex `added` next to those. Sorts
  /// them by their surroundings, and writes each one's neighbours in the new numbers. Returns the number of edges whose
  /// ends have changed their order, modulo 2.
  unsigned (*sort_vertices)(const std::uint32_t* adjacency, std::uint32_t set, int added, std::uint32_t joined,
                            std::uint32_t* sorted);
};

extern const GraphKernel portable_graph_kernel;
#if defined(__x86_64__)
extern const GraphKernel avx2_graph_kernel;
extern const GraphKernel avx512_graph_kernel;
#endif

/// That which goes with the algebra's.
const GraphKernel& graph_kernel();

}  // namespace htseries::engine::graphs
