#include "engine/hashed/signatures.hpp"

#include "algebra/power_series.hpp"

namespace htseries::engine::hashed {

Signatures::Signatures(const ClusterTables& cluster)
    : cluster_(cluster),
      kinds_(static_cast<int>(cluster.alphabets.size()) * cluster.letters),
      next_(kinds_, -1),
      members_(1),
      free_spins_(algebra::series_one<Rational>(cluster.orders.field + 1)) {
  for (const int kind : cluster.species)
    free_spins_ = algebra::series_product(free_spins_, cluster.alphabets[kind].norm(0));
}

int Signatures::extend(int signature, int kind) {
  // A letter and its image under the field's symmetry have the same norm.
  const int letter = kind % cluster_.letters;
  const int member = kind - letter + std::min<int>(letter, cluster_.symmetries.in_field.back()[letter]);
  std::vector<int> members = members_[signature];
  members.insert(std::upper_bound(members.begin(), members.end(), member), member);
  const auto [entry, is_new] = numbers_.emplace(members, static_cast<int>(members_.size()));
  if (is_new) {
    members_.push_back(members);
    next_.resize(next_.size() + kinds_, -1);
  }
  return next_[signature * kinds_ + kind] = entry->second;
}

const FieldSeries& Signatures::weight(int signature, int power) {
  if (const auto known = weights_.find({signature, power}); known != weights_.end()) return known->second;
  FieldSeries result =
      power > 0 ? algebra::series_product(weight(signature, power - 1), cluster_.field_variable) : free_spins_;
  for (std::size_t i = 0; power == 0 && i < members_[signature].size(); ++i) {
    const int member = members_[signature][i];
    const Alphabet& alphabet = cluster_.alphabets[member / cluster_.letters];
    result = algebra::series_quotient(
        algebra::series_product(result, alphabet.norm(static_cast<Letter>(member % cluster_.letters))),
        alphabet.norm(0));
  }
  return weights_[{signature, power}] = result;
}

}  // namespace htseries::engine::hashed
