#include "engine/hashed/orbits.hpp"

#include <algorithm>
#include <bit>

namespace htseries::engine::hashed {
namespace {

constexpr std::size_t lanes = 16;

}  // namespace

// The list is padded with copies of the first permutation, so that the sums run in whole vectors.
Orbits::Orbits(const std::vector<std::vector<int>>& permutations, int letters)
    : bits_(bits_for(letters)),
      count_(static_cast<int>(permutations.size())),
      padded_count_((permutations.size() + lanes - 1) / lanes * lanes),
      sums_(padded_count_) {
  for (std::size_t site = 0; site < permutations[0].size(); ++site) {
    for (std::size_t p = 0; p < padded_count_; ++p) {
      const int image = permutations[p < permutations.size() ? p : 0][site];
      shifts_.push_back(static_cast<std::uint16_t>(image * bits_));
      weights_.push_back(static_cast<std::uint32_t>(support::mix(image + 1)));
    }
  }
}

std::uint32_t Orbits::least_weight(const String& string) {
  std::uint32_t least = ~0U;
  for (std::size_t first = 0; first < padded_count_; first += lanes) {
    std::array<std::uint32_t, lanes> sums{};
    for (const Mark& mark : string) {
      const std::uint32_t* weights = &weights_[mark.site * padded_count_ + first];
#pragma GCC unroll 16
      for (std::size_t i = 0; i < lanes; ++i) sums[i] += weights[i];
    }
    std::copy(sums.begin(), sums.end(), &sums_[first]);
    for (const std::uint32_t sum : sums) least = std::min(least, sum);
  }
  return least;
}

Word Orbits::site_hash(const String& string) { return support::mix(least_weight(string)); }

// The representative has the least weight of its sites, which rules out nearly all permutations without a look at the
// letters, and among those the least key.
int Orbits::canonical(const String& string, const LetterMaps& maps, std::span<Word> key) {
  const std::uint32_t least = least_weight(string);
  trial_.resize(key.size());
  int ties = 0;
  for (int p = 0; p < count_; ++p) {
    if (sums_[p] != least) continue;
    for (const auto& map : maps) {
      if (key.size() == 1) {
        Word word = 0;
        for (const auto [site, letter] : string) word |= Word{map[letter]} << shifts_[site * padded_count_ + p];
        trial_[0] = word;
      } else {
        std::fill(trial_.begin(), trial_.end(), 0);
        for (const auto [site, letter] : string) {
          const int shift = shifts_[site * padded_count_ + p];
          trial_[shift / 64] |= Word{map[letter]} << shift % 64;
        }
      }
      const auto order = std::lexicographical_compare_three_way(trial_.begin(), trial_.end(), key.begin(), key.end());
      if (ties == 0 || std::is_lt(order)) {
        for (std::size_t i = 0; i < key.size(); ++i) key[i] = trial_[i];
        ties = 1;
      } else if (std::is_eq(order)) {
        ++ties;
      }
    }
  }
  return ties;
}

void Orbits::encode(const String& string, const std::vector<Letter>& map, std::span<Word> key) const {
  std::fill(key.begin(), key.end(), 0);
  for (const auto [site, letter] : string) key[site * bits_ / 64] |= Word{map[letter]} << site * bits_ % 64;
}

void Orbits::decode(std::span<const Word> key, String& string) const {
  const Word mask = (Word{1} << bits_) - 1;
  const int site_shift = std::countr_zero(static_cast<unsigned>(bits_));
  string.clear();
  for (std::size_t i = 0; i < key.size(); ++i) {
    for (Word rest = key[i]; rest != 0;) {
      const int shift = std::countr_zero(rest) & -bits_;
      string.push_back(
          {static_cast<std::uint16_t>((64 * i + shift) >> site_shift), static_cast<Letter>(rest >> shift & mask)});
      rest &= ~(mask << shift);
    }
  }
}

}  // namespace htseries::engine::hashed
