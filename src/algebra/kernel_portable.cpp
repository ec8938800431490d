#include "algebra/kernel_loops.hpp"

namespace htseries::algebra {
namespace {

struct Portable {
  using Vector = std::uint64_t;
  static constexpr int width = 2;
  static constexpr int vectors = 1;

  static Vector pair(std::uint32_t low, std::uint32_t high) { return low | Vector{high} << 32; }
  static Vector load(const std::uint32_t* from) { return pair(from[0], from[1]); }
  static Vector load_first(const std::uint32_t* from, int count) { return count > 1 ? load(from) : from[0]; }
  static void store_first(std::uint32_t* to, int count, Vector value) {
    to[0] = static_cast<std::uint32_t>(value);
    if (count > 1) to[1] = static_cast<std::uint32_t>(value >> 32);
  }
  static Vector broadcast(std::uint32_t value) { return pair(value, value); }
  static Vector multiply(Vector a, Vector b) { return (a & 0xffffffff) * (b & 0xffffffff); }
  static Vector take_away_once(Vector value, Vector primes) {
    const auto prime = static_cast<std::uint32_t>(primes);
    const auto low = static_cast<std::uint32_t>(value);
    const auto high = static_cast<std::uint32_t>(value >> 32);
    return pair(low < prime ? low : low - prime, high < prime ? high : high - prime);
  }
};

}  // namespace

const Kernel portable_kernel = {"portable", KernelLoops<Portable>::multiply_panel, KernelLoops<Portable>::combine};

}  // namespace htseries::algebra
