#if defined(__x86_64__)
#include <immintrin.h>

#include "algebra/kernel_loops.hpp"

namespace htseries::algebra {
namespace {

struct Avx2 {
  using Vector [[gnu::vector_size(32)]] = std::uint64_t;
  static constexpr int width = 8;
  static constexpr int vectors = 1;

  static __m256i raw(Vector value) { return reinterpret_cast<__m256i>(value); }
  static Vector lanes(__m256i value) { return reinterpret_cast<Vector>(value); }
  static __m256i first(int count) {
    return _mm256_cmpgt_epi32(_mm256_set1_epi32(count), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
  }

  static Vector load(const std::uint32_t* from) {
    return lanes(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(from)));
  }
  static Vector load_first(const std::uint32_t* from, int count) {
    return count >= width ? load(from) : lanes(_mm256_maskload_epi32(reinterpret_cast<const int*>(from), first(count)));
  }
  static void store_first(std::uint32_t* to, int count, Vector value) {
    if (count >= width) return _mm256_storeu_si256(reinterpret_cast<__m256i*>(to), raw(value));
    _mm256_maskstore_epi32(reinterpret_cast<int*>(to), first(count), raw(value));
  }
  static Vector broadcast(std::uint32_t value) { return lanes(_mm256_set1_epi32(static_cast<int>(value))); }
  static Vector multiply(Vector a, Vector b) { return lanes(_mm256_mul_epu32(raw(a), raw(b))); }
  static Vector take_away_once(Vector value, Vector primes) {
    return lanes(_mm256_min_epu32(raw(value), _mm256_sub_epi32(raw(value), raw(primes))));
  }
};

}  // namespace

const Kernel avx2_kernel = {"avx2", KernelLoops<Avx2>::multiply_panel, KernelLoops<Avx2>::combine};

}  // namespace htseries::algebra
#endif
