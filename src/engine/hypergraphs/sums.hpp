#pragma once

#include <unordered_map>

#include "engine/hypergraphs/links.hpp"
#include "limit/cumulants.hpp"
#include "model/pairs.hpp"

namespace htseries::engine::hypergraphs {

/// The sums over one cell. A polynomial's part of degree n in the couplings is the coefficient of (-beta)^n; a channel
/// of the field holds that derivative of ln Z.
class Sums {
 public:
  void add(const Channel& channel, const Polynomial& value);
  void save(WordWriter& out) const;
  void add_saved(WordReader& in);

  [[nodiscard]] const std::map<Channel, Polynomial>& values() const { return values_; }

 private:
  std::map<Channel, Polynomial> values_;
};

/// Two sites of the lattice in their order, up to translations.
using PairCode = std::int64_t;
constexpr PairCode code_of(Place from, Place to) { return (to - from + index_of(from)) * 256 + index_of(from); }
inline model::Pair pair_with(PairCode code) { return {index_of(code), site_at((code - index_of(code)) / 256)}; }

/// Knows the one pair of each class that is summed.
class Representatives {
 public:
  explicit Representatives(const SpinModel& model) : classes_(model) {}

  struct Class {
    PairCode first;
    int members;
  };
  const Class& of(PairCode code);

 private:
  model::PairClasses classes_;
  std::unordered_map<PairCode, Class> known_;
};

}  // namespace htseries::engine::hypergraphs
