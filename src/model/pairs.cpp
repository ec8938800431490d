#include "model/pairs.hpp"

#include <algorithm>
#include <set>

namespace htseries::model {

Pair PairClasses::representative(const Pair& pair) const {
  Pair first = pair;
  for (const Symmetry& move : symmetries_) {
    const Site& a = move.image[pair.from];
    const Site b = move(pair.to);
    first = std::min({first, pair_of(a, b), pair_of(b, a)});
  }
  return first;
}

std::vector<Pair> PairClasses::members(const Pair& pair) const {
  std::set<Pair> all;
  for (const Symmetry& move : symmetries_) {
    const Site& a = move.image[pair.from];
    const Site b = move(pair.to);
    all.insert({pair_of(a, b), pair_of(b, a)});
  }
  return {all.begin(), all.end()};
}

}  // namespace htseries::model
