#include "support/words.hpp"

#include <xxhash.h>

#include <bit>

namespace htseries::support {

static_assert(std::endian::native == std::endian::little, "checkpoints pack narrow numbers into little-endian words");

Word checksum(std::span<const Word> words, Word seed) {
  return XXH3_64bits_withSeed(words.data(), words.size_bytes(), seed);
}

Word checksum(std::string_view text) { return XXH3_64bits(text.data(), text.size()); }

}  // namespace htseries::support
