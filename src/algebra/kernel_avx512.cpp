#if defined(__x86_64__)
#include <immintrin.h>

#include "algebra/kernel_loops.hpp"

namespace htseries::algebra {
namespace {

// The masked forms stand for the plain ones, whose headers make GCC 12 warn of an uninitialised value.
struct Avx512 {
  using Vector [[gnu::vector_size(64)]] = std::uint64_t;
  static constexpr int width = 16;
  static constexpr int vectors = 2;

  static __m512i raw(Vector value) { return reinterpret_cast<__m512i>(value); }
  static Vector lanes(__m512i value) { return reinterpret_cast<Vector>(value); }
  static __mmask16 first(int count) { return static_cast<__mmask16>(count >= width ? 0xffff : (1U << count) - 1); }

  static Vector load(const std::uint32_t* from) { return lanes(_mm512_loadu_si512(from)); }
  static Vector load_first(const std::uint32_t* from, int count) {
    return lanes(_mm512_maskz_loadu_epi32(first(count), from));
  }
  static void store_first(std::uint32_t* to, int count, Vector value) {
    _mm512_mask_storeu_epi32(to, first(count), raw(value));
  }
  static Vector broadcast(std::uint32_t value) { return lanes(_mm512_set1_epi32(static_cast<int>(value))); }
  static Vector multiply(Vector a, Vector b) { return lanes(_mm512_maskz_mul_epu32(0xff, raw(a), raw(b))); }
  static Vector take_away_once(Vector value, Vector primes) {
    return lanes(_mm512_maskz_min_epu32(0xffff, raw(value), _mm512_sub_epi32(raw(value), raw(primes))));
  }
};

}  // namespace

const Kernel avx512_kernel = {"avx512", KernelLoops<Avx512>::multiply_panel, KernelLoops<Avx512>::combine};

}  // namespace htseries::algebra
#endif
