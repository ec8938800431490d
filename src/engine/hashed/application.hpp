#pragma once

#include "engine/hashed/amplitudes.hpp"
#include "engine/hashed/orbits.hpp"
#include "engine/hashed/tables.hpp"

namespace htseries::engine::hashed {

/// Applies scale * H to terms. H commutes with the symmetries, so an orbit's amplitude passes to the orbits of its
/// representative's images, whatever their sizes.
template <class Term>
class Application {
 public:
  using Amplitudes = typename Term::Amplitudes;

  Application(const ClusterTables& cluster, const Amplitudes& amplitudes, Orbits& orbits)
      : cluster_(cluster), orbits_(orbits), letters_(cluster.species.size() + 1) {
    for (const TermTable& table : cluster.tables) {
      labels_.push_back(amplitudes.label_of(table.coupling));
      moves_.emplace_back(table, cluster.letters, [&](const Integer& factor) {
        return amplitudes.make(factor * quotient(cluster.scale, table.denominator), table.coupling);
      });
    }
  }

  void apply(const std::vector<Term>& terms, Router<Term>& router) {
    for (auto first = terms.begin(), last = first; first != terms.end(); first = last) {
      while (last != terms.end() && last->has_key(first->key)) ++last;
      apply_to_string({first, last}, router);
    }
  }

 private:
  void apply_to_string(std::span<const Term> terms, Router<Term>& router) {
    orbits_.decode(terms[0].key, string_);
    for (const auto [site, letter] : string_) letters_[site] = letter;
    typename Term::Key key;
    for (const auto [sites, table] : cluster_.terms) {
      const auto [a, b, c, d] = sites;
      const auto& moves = moves_[table].of({letters_[a], letters_[b], letters_[c], letters_[d]});
      if (moves.empty()) continue;
      image_.clear();
      for (const Mark& mark : string_) {
        if (mark.site != a && mark.site != b && mark.site != c && mark.site != d) image_.push_back(mark);
      }
      const std::size_t untouched = image_.size();
      for (const auto& move : moves) {
        image_.resize(untouched);
        for (int i = 0; i < most_term_sites; ++i) {
          if (move.letters[i] != 0) image_.push_back({sites[i], move.letters[i]});
        }
        orbits_.canonical(image_, cluster_.symmetries.all, key);
        for (const Term& term : terms) {
          const Term image{key, term.label + labels_[table], term.value * move.factor};
          router.send(image.bucket(), image);
        }
      }
    }
    for (const Mark& mark : string_) letters_[mark.site] = 0;
  }

  const ClusterTables& cluster_;
  Orbits& orbits_;
  std::vector<Word> labels_;
  std::vector<MoveCache<typename Amplitudes::Value>> moves_;
  std::vector<Letter> letters_;
  String string_;
  String image_;
};

}  // namespace htseries::engine::hashed
