#pragma once

#include "algebra/kernel.hpp"

// The loops of a Kernel, over an instruction set `Set`. Each kernel's file is compiled for its own instruction set,
// so nothing here may call an inline function that other files share: the linker could keep the wrong copy.
//
// A vector of 64-bit lanes holds Set::width residues, two to a lane. Set::multiply takes the low half of each lane, so
// the even and the odd residues have a sum each.

namespace htseries::algebra {

template <class Set>
class KernelLoops {
 public:
  static void multiply_panel(const PanelProduct& product, std::uint32_t prime) {
    constexpr int tile_columns = Set::width * Set::vectors;
    const KernelLoops loops(prime);
    for (int row = 0; row < product.rows; row += tile_rows) {
      for (int column = 0; column < product.columns; column += tile_columns) {
        if (product.columns - column <= Set::width) {  // NOLINT(bugprone-branch-clone): alike for some sets only
          loops.tile_of_at_most<tile_rows, 1>(product, row, column);
        } else {
          loops.tile_of_at_most<tile_rows, Set::vectors>(product, row, column);
        }
      }
    }
  }

  static void combine(std::uint32_t* out, int length, const ScaledRow* rows, int count, Update update,
                      std::uint32_t prime) {
    const KernelLoops loops(prime);
    for (int at = 0; at < length; at += Set::width) {
      Sum sum{};
      for (int i = 0, unfolded = 0; i < count; ++i, ++unfolded) {
        if (unfolded == products_per_fold) {
          loops.fold(sum);
          unfolded = 0;
        }
        const Vector entries = Set::load_first(rows[i].row + at, length - at);
        const Vector factor = Set::broadcast(rows[i].factor);
        sum.even += Set::multiply(factor, entries);
        sum.odd += Set::multiply(factor, entries >> 32);
      }
      loops.fold(sum);
      loops.finish(sum, out + at, length - at, update);
    }
  }

 private:
  using Vector = typename Set::Vector;
  struct Sum {
    Vector even;
    Vector odd;
  };

  // A product is below 2^60 and a folded sum below 2^49, so 15 products more stay below 2^64.
  static constexpr int products_per_fold = 15;

  // With two vectors a row, the 24 sums of a tile leave just enough of AVX-512's 32 registers.
  static constexpr int tile_rows = 6;

  explicit KernelLoops(std::uint32_t prime) : prime_(Set::broadcast(prime)), four_primes_(Set::broadcast(4 * prime)) {}

  /// Takes 4 prime = 2^32 - 4 delta away for each 2^32, which leaves less than 2^32 + 2^48.
  void fold(Sum& sum) const {
    sum.even -= Set::multiply(sum.even >> 32, four_primes_);
    sum.odd -= Set::multiply(sum.odd >> 32, four_primes_);
  }

  /// From below 2^49 to below 2^34, and then to below 2 prime.
  Vector shrink(Vector x) const {
    x -= Set::multiply(x >> 30, prime_);
    return x - Set::multiply(x >> 30, prime_);
  }

  void finish(const Sum& sum, std::uint32_t* out, int count, Update update) const {
    Vector result = Set::take_away_once(shrink(sum.even) | shrink(sum.odd) << 32, prime_);
    if (update != Update::assign) {
      // No half of a lane carries into the other: each stays within [0, 2 prime).
      if (update == Update::subtract) result = prime_ - result;
      result = Set::take_away_once(result + Set::load_first(out, count), prime_);
    }
    Set::store_first(out, count, result);
  }

  template <int Rows, int Vectors>
  void tile_of_at_most(const PanelProduct& product, int row, int column) const {
    if constexpr (Rows > 1) {
      if (product.rows - row < Rows) return tile_of_at_most<Rows - 1, Vectors>(product, row, column);
    }
    tile<Rows, Vectors>(product, row, column);
  }

  template <int Rows, int Vectors>
  [[gnu::noinline]] void tile(const PanelProduct& product, int row, int column) const {
    const std::ptrdiff_t stride = product.a_stride;
    const std::uint32_t* a = product.a + row * stride;
    const std::uint32_t* b = product.panel + column;
    Sum sums[Rows][Vectors] = {};
    for (int left = product.depth; left > 0; left -= products_per_fold) {
      for (int k = left < products_per_fold ? left : products_per_fold; k > 0; --k, ++a, b += panel_width) {
        Sum entries[Vectors];
#pragma GCC unroll 2
        for (int v = 0; v < Vectors; ++v) {
          // The second load starts one residue later, so that the odd ones fall into the low halves.
          entries[v] = {Set::load(b + v * Set::width), Set::load(b + v * Set::width + 1)};
        }
#pragma GCC unroll 6
        for (int r = 0; r < Rows; ++r) {
          const Vector factor = Set::broadcast(a[r * stride]);
#pragma GCC unroll 2
          for (int v = 0; v < Vectors; ++v) {
            sums[r][v].even += Set::multiply(factor, entries[v].even);
            sums[r][v].odd += Set::multiply(factor, entries[v].odd);
          }
        }
      }
#pragma GCC unroll 12
      for (int i = 0; i < Rows * Vectors; ++i) fold(sums[i / Vectors][i % Vectors]);
    }
#pragma GCC unroll 12
    for (int i = 0; i < Rows * Vectors; ++i) {
      const int at = column + i % Vectors * Set::width;
      finish(sums[i / Vectors][i % Vectors], product.c + (row + i / Vectors) * product.c_stride + at,
             product.columns - at, product.update);
    }
  }

  Vector prime_;
  Vector four_primes_;
};

}  // namespace htseries::algebra
