#include "model/lattice.hpp"

#include <algorithm>
#include <limits>
#include <map>

namespace htseries::model {

Lattice::Lattice(const Model& model)
    : dimension_(model.dimension), twice_spins_(model.twice_spins), links_(model.sites()) {
  std::map<std::pair<int, Site>, Polynomial> sums;
  for (const Bond& bond : model.bonds) {
    const Polynomial strength = Polynomial::variable(model.variables(), bond.coupling) * bond.factor;
    for (const auto& key :
         {std::pair(bond.from, Site{bond.to, bond.offset}), std::pair(bond.to, Site{bond.from, -bond.offset})}) {
      sums.try_emplace(key, model.variables()).first->second += strength;
    }
  }
  for (const auto& [key, strength] : sums) {
    if (strength.is_zero()) continue;
    const auto kind = std::find(strengths_.begin(), strengths_.end(), strength) - strengths_.begin();
    if (kind == std::ssize(strengths_)) strengths_.push_back(strength);
    links_[key.first].push_back({key.second, static_cast<int>(kind)});
  }
}

int Lattice::kind_between(const Site& a, const Site& b) const {
  const Site relative{b.index, b.cell - a.cell};
  for (const Link& link : links_[a.index]) {
    if (link.to == relative) return link.kind;
  }
  return -1;
}

int Lattice::period_spanned(int bonds) const { return farthest(bonds, true); }
int Lattice::reach(int bonds) const { return farthest(bonds, false); }

// The longest walks, by Bellman and Ford's recursion. Links go both ways, so one direction of each axis is enough.
int Lattice::farthest(int bonds, bool same_site) const {
  constexpr int unreached = std::numeric_limits<int>::min() / 2;
  int most = 0;
  for (int axis = 0; axis < dimension_; ++axis) {
    for (int start = 0; start < sites(); ++start) {
      std::vector<int> best(sites(), unreached);
      best[start] = 0;
      for (int step = 0; step < bonds; ++step) {
        std::vector<int> next = best;
        for (int site = 0; site < sites(); ++site) {
          for (const Link& link : links_[site]) {
            next[link.to.index] = std::max(next[link.to.index], best[site] + link.to.cell[axis]);
          }
        }
        best = std::move(next);
      }
      most = std::max(most, same_site ? best[start] : *std::max_element(best.begin(), best.end()));
    }
  }
  return most;
}

}  // namespace htseries::model
