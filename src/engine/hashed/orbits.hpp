#pragma once

#include <span>

#include "engine/hashed/alphabet.hpp"
#include "support/words.hpp"

namespace htseries::engine::hashed {

/// A basis state of the doubled cluster: its letters other than 0, in any order.
struct Mark {
  std::uint16_t site;
  Letter letter;
};
using String = std::vector<Mark>;

/// The orbits of strings under the cluster's permutations and a group of letter maps. A key holds one string densely,
/// with a fixed number of bits for each site. An object serves one thread.
class Orbits {
 public:
  Orbits(const std::vector<std::vector<int>>& permutations, int letters);

  static int bits_for(int letters) { return letters <= 4 ? 2 : letters <= 16 ? 4 : 8; }
  [[nodiscard]] int permutations() const { return count_; }

  /// Writes the key of the orbit's representative, and returns the number of symmetries that leave the string alone.
  int canonical(const String& string, const LetterMaps& maps, std::span<Word> key);

  /// A number that depends only on the orbit of the string's sites.
  Word site_hash(const String& string);

  void encode(const String& string, const std::vector<Letter>& map, std::span<Word> key) const;
  void decode(std::span<const Word> key, String& string) const;

 private:
  std::uint32_t least_weight(const String& string);

  int bits_;
  int count_;
  std::size_t padded_count_;

  /// Both are indexed by site and then permutation: the first bit of the site's image, and a random weight of it.
  std::vector<std::uint16_t> shifts_;
  std::vector<std::uint32_t> weights_;
  std::vector<std::uint32_t> sums_;
  Words trial_;
};

}  // namespace htseries::engine::hashed
