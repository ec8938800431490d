#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <functional>
#include <memory>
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

/// The same, of words that come in pieces.
class RunningChecksum {
 public:
  explicit RunningChecksum(Word seed);
  void add(std::span<const Word> words);
  [[nodiscard]] Word value() const;

 private:
  std::shared_ptr<void> state_;
};

/// A record as large as the state that it saves passes in pieces of about this many words, and is never whole in
/// memory.
constexpr std::size_t piece_words = 1 << 18;
using WordSink = std::function<void(std::span<const Word> piece)>;
using WordSource = std::function<Words(std::size_t first, std::size_t count)>;

/// Appends values to an array of words: the form in which engines save their state.
class WordWriter {
 public:
  WordWriter() = default;

  /// Passes its words on whenever they make a piece, and at flush().
  explicit WordWriter(WordSink sink) : sink_(std::move(sink)) {}
  void flush() {
    sink_(words_);
    words_.clear();
  }

  void put(Word word) { words_.push_back(word); }
  void put_text(std::string_view text) { put_array(std::span<const char>(text)); }

  template <class T>
  requires std::is_trivially_copyable_v<T>
  void put_array(std::span<const T> values) {
    put(values.size());
    const std::size_t start = words_.size();
    words_.resize(start + (values.size_bytes() + 7) / 8);
    if (!values.empty()) std::memcpy(words_.data() + start, values.data(), values.size_bytes());
    if (sink_ && words_.size() >= piece_words) flush();
  }
  template <class T>
  void put_array(const std::vector<T>& values) {
    put_array(std::span<const T>(values));
  }

  Words& words() { return words_; }

 private:
  Words words_;
  WordSink sink_;
};

/// Reads what a WordWriter wrote, in the same order.
class WordReader {
 public:
  explicit WordReader(std::span<const Word> words) : rest_(words) {}

  /// Fetches a record of `size` words piece by piece.
  WordReader(std::size_t size, WordSource source) : source_(std::move(source)), size_(size), unfetched_(size) {}
  WordReader(const WordReader&) = delete;
  WordReader& operator=(const WordReader&) = delete;

  [[nodiscard]] bool empty() const { return left() == 0; }
  Word get() { return take(1)[0]; }
  int get_int() { return static_cast<int>(get()); }
  std::string get_text() {
    const auto letters = get_array<char>();
    return {letters.begin(), letters.end()};
  }

  template <class T>
  requires std::is_trivially_copyable_v<T> std::vector<T> get_array() {
    const Word size = get();
    require(size <= left() * sizeof(Word) / sizeof(T), "an array lies within its record");
    const auto source = take((size * sizeof(T) + 7) / 8);
    std::vector<T> values(size);
    if (size > 0) std::memcpy(static_cast<void*>(values.data()), source.data(), size * sizeof(T));
    return values;
  }

  Words get_rest() {
    const auto rest = take(left());
    return {rest.begin(), rest.end()};
  }

 private:
  [[nodiscard]] std::size_t left() const { return rest_.size() + unfetched_; }

  std::span<const Word> take(std::size_t count) {
    const std::size_t available = left();
    require(count <= available, "a record holds all its fields");
    if (count > rest_.size()) {
      rest_ = piece_ = source_(size_ - available, std::min(std::max(count, piece_words), available));
      unfetched_ = available - rest_.size();
    }
    const auto taken = rest_.first(count);
    rest_ = rest_.subspan(count);
    return taken;
  }

  std::span<const Word> rest_;
  WordSource source_;
  Words piece_;
  std::size_t size_ = 0;
  std::size_t unfetched_ = 0;
};

}  // namespace htseries::support

namespace htseries {
using support::Word;
using support::WordReader;
using support::Words;
using support::WordWriter;
}  // namespace htseries
