#include "engine/hashed/expansion.hpp"

namespace htseries::engine::hashed {

limit::Moments flint_moments(const Problem& problem, int key_bits, Run& run, const LevelObserver& observer) {
  if (key_bits <= 128) return Expansion<Term<FlintAmplitudes, 2>>(problem, run).moments(observer);
  return Expansion<Term<FlintAmplitudes, max_key_words>>(problem, run).moments(observer);
}

}  // namespace htseries::engine::hashed
