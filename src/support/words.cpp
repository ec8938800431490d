#include "support/words.hpp"

#include <xxhash.h>

#include <bit>

namespace htseries::support {

static_assert(std::endian::native == std::endian::little, "checkpoints pack narrow numbers into little-endian words");

Word checksum(std::span<const Word> words, Word seed) {
  return XXH3_64bits_withSeed(words.data(), words.size_bytes(), seed);
}

Word checksum(std::string_view text) { return XXH3_64bits(text.data(), text.size()); }

RunningChecksum::RunningChecksum(Word seed) : state_(XXH3_createState(), XXH3_freeState) {
  if (!state_) throw std::bad_alloc();
  XXH3_64bits_reset_withSeed(static_cast<XXH3_state_t*>(state_.get()), seed);
}

void RunningChecksum::add(std::span<const Word> words) {
  XXH3_64bits_update(static_cast<XXH3_state_t*>(state_.get()), words.data(), words.size_bytes());
}

Word RunningChecksum::value() const { return XXH3_64bits_digest(static_cast<const XXH3_state_t*>(state_.get())); }

}  // namespace htseries::support
