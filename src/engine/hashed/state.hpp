#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/hashed/amplitudes.hpp"
#include "parallel/exchange.hpp"

namespace htseries::engine::hashed {

/// Terms fall into buckets by hash, and bucket b lives on rank b modulo the number of ranks. Checkpoints count their
/// progress in buckets, and so mean the same on any number of ranks.
constexpr int bucket_count = 1 << 14;

template <class AmplitudeForm, std::size_t KeyWords>
struct Term {
  using Amplitudes = AmplitudeForm;
  using Key = std::array<Word, KeyWords>;

  Key key;
  Word label;
  typename Amplitudes::Value value;

  /// Words of padding do not count, so the bucket is the same for keys of any width.
  [[nodiscard]] int bucket() const {
    Word hash = 0;
    for (std::size_t i = 0; i < KeyWords; ++i) hash += support::mix(key[i]) * (2 * i + 1);
    return static_cast<int>((hash >> 20) % bucket_count);
  }

  [[nodiscard]] bool has_key(const Key& other) const {
    Word difference = 0;
    for (std::size_t i = 0; i < KeyWords; ++i) difference |= key[i] ^ other[i];
    return difference == 0;
  }

  void write(int to_bucket, WordWriter& out) const {
    out.put(to_bucket);
    for (const Word word : key) out.put(word);
    out.put(label);
    Amplitudes::write(value, out);
  }

  /// After its bucket has been read.
  static Term read(WordReader& in) {
    Key read_key;
    for (Word& word : read_key) word = in.get();
    return {read_key, in.get(), Amplitudes::read(in)};
  }
};

/// A sum of terms. New ones are appended, and like terms are merged whenever the list has doubled.
template <class Term>
class Bucket {
 public:
  void add(Term term) {
    if (terms_.size() == terms_.capacity() && terms_.size() >= least_merged) {
      merge();
      terms_.reserve(2 * terms_.size());
    }
    terms_.push_back(std::move(term));
  }

  /// Leaves the terms merged and without zeros. Those of one key follow each other.
  void merge() {
    if (merged_ == terms_.size()) return;
    sort();
    auto kept = terms_.begin();
    for (auto next = terms_.begin(); next != terms_.end();) {
      Term sum = std::move(*next++);
      for (; next != terms_.end() && next->label == sum.label && next->has_key(sum.key); ++next)
        sum.value += next->value;
      if (!Term::Amplitudes::is_zero(sum.value)) *kept++ = std::move(sum);
    }
    terms_.erase(kept, terms_.end());
    merged_ = terms_.size();
  }

  void settle() {
    merge();
    terms_.shrink_to_fit();
  }

  /// Keeps its room.
  void clear() {
    terms_.clear();
    merged_ = 0;
  }

  [[nodiscard]] const std::vector<Term>& terms() const { return terms_; }

 private:
  static constexpr std::size_t least_merged = 64;

  void sort() {
    const auto less = [](const Term& a, const Term& b) {
      for (std::size_t i = 0; i < a.key.size(); ++i) {
        if (a.key[i] != b.key[i]) return a.key[i] < b.key[i];
      }
      return a.label < b.label;
    };
    const auto middle = terms_.begin() + static_cast<std::ptrdiff_t>(merged_);
    std::sort(middle, terms_.end(), less);
    std::inplace_merge(terms_.begin(), middle, terms_.end(), less);
  }

  std::vector<Term> terms_;
  std::size_t merged_ = 0;
};

/// This rank's share of a state. A term stands for a whole orbit of strings, and holds the sum of their amplitudes.
template <class Term>
class State {
 public:
  Bucket<Term>& operator[](int bucket) { return buckets_[bucket]; }
  const Bucket<Term>& operator[](int bucket) const { return buckets_[bucket]; }

  void settle() {
    for (auto& bucket : buckets_) bucket.settle();
  }

  /// On all ranks together. Collective.
  [[nodiscard]] double count(const parallel::Communicator& world) const {
    double terms = 0;
    for (const auto& bucket : buckets_) terms += static_cast<double>(bucket.terms().size());
    return world.sum(terms);
  }

 private:
  std::vector<Bucket<Term>> buckets_{bucket_count};
};

/// Sends terms to the ranks that own their buckets, and adds them to the state there.
template <class Term>
class Router {
 public:
  Router(const parallel::Communicator& world, State<Term>& target)
      : ranks_(world.size()), exchange_(world, [&target](std::span<const Word> words) {
          for (WordReader in(words); !in.empty();) {
            const int bucket = in.get_int();
            target[bucket].add(Term::read(in));
          }
        }) {}

  void send(int bucket, const Term& term) {
    const int owner = bucket % ranks_;
    term.write(bucket, exchange_.outbox(owner));
    exchange_.sent(owner);
  }

  /// Collective.
  void finish() { exchange_.finish(); }

 private:
  int ranks_;
  parallel::Exchange exchange_;
};

/// How many buckets to do between two looks at the clock, for a state of this many terms.
inline int stripe_width(double terms, int ranks) {
  constexpr double terms_per_rank = 1e4;
  const double each = bucket_count * terms_per_rank / std::max(terms, 1.0);
  return static_cast<int>(std::min<double>(bucket_count, std::max(8.0, std::floor(each)) * ranks));
}

}  // namespace htseries::engine::hashed
