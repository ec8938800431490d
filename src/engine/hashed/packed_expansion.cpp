#include "engine/hashed/expansion.hpp"

namespace htseries::engine::hashed {

limit::Moments packed_moments(const Problem& problem, int key_bits, Run& run, const LevelObserver& observer) {
  if (key_bits <= 64) return Expansion<Term<PackedAmplitudes, 1>>(problem, run).moments(observer);
  if (key_bits <= 192) return Expansion<Term<PackedAmplitudes, 3>>(problem, run).moments(observer);
  return Expansion<Term<PackedAmplitudes, max_key_words>>(problem, run).moments(observer);
}

}  // namespace htseries::engine::hashed
