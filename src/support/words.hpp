#pragma once

#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

#include "support/error.hpp"

namespace htseries::support {

using Word = std::uint64_t;
using Words = std::vector<Word>;

/// The finaliser of SplitMix64 (Steele, Lea and Flood 2014): a bijection that spreads every bit.
constexpr Word mix(Word x) {
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
  x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
  return x ^ (x >> 31);
}

/// XXH3, 64 bits. Files hold it, so it must never change.
Word checksum(std::span<const Word> words, Word seed = 0);
Word checksum(std::string_view text);

/// Appends values to an array of words: the form in which engines save their state.
class WordWriter {
 public:
  void put(Word word) { words_.push_back(word); }
  void put_text(std::string_view text) { put_array(std::span<const char>(text)); }

  template <class T>
  requires std::is_trivially_copyable_v<T>
  void put_array(std::span<const T> values) {
    put(values.size());
    const std::size_t start = words_.size();
    words_.resize(start + (values.size_bytes() + 7) / 8);
    if (!values.empty()) std::memcpy(words_.data() + start, values.data(), values.size_bytes());
  }
  template <class T>
  void put_array(const std::vector<T>& values) {
    put_array(std::span<const T>(values));
  }

  Words& words() { return words_; }

 private:
  Words words_;
};

/// Reads what a WordWriter wrote, in the same order.
class WordReader {
 public:
  explicit WordReader(std::span<const Word> words) : rest_(words) {}

  [[nodiscard]] bool empty() const { return rest_.empty(); }
  Word get() { return take(1)[0]; }
  int get_int() { return static_cast<int>(get()); }
  std::string get_text() {
    const auto letters = get_array<char>();
    return {letters.begin(), letters.end()};
  }

  template <class T>
  requires std::is_trivially_copyable_v<T> std::vector<T> get_array() {
    const Word size = get();
    require(size <= rest_.size_bytes() / sizeof(T), "an array lies within its record");
    const auto source = take((size * sizeof(T) + 7) / 8);
    std::vector<T> values(size);
    if (size > 0) std::memcpy(static_cast<void*>(values.data()), source.data(), size * sizeof(T));
    return values;
  }

 private:
  std::span<const Word> take(std::size_t count) {
    require(count <= rest_.size(), "a record holds all its fields");
    const auto taken = rest_.first(count);
    rest_ = rest_.subspan(count);
    return taken;
  }

  std::span<const Word> rest_;
};

}  // namespace htseries::support

namespace htseries {
using support::Word;
using support::WordReader;
using support::Words;
using support::WordWriter;
}  // namespace htseries
