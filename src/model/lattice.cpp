#include "model/lattice.hpp"

#include <algorithm>
#include <limits>
#include <map>

namespace htseries::model {

Lattice::Lattice(const SpinModel& model)
    : dimension_(model.dimension), twice_spins_(model.twice_spins), links_(model.sites()) {
  using Form = std::map<LocalOperator, Polynomial>;
  std::map<std::pair<int, Site>, Form> sums;
  for (const Interaction& term : model.interactions) {
    if (term.sites.size() != 2) {
      for (const Site& a : term.sites) {
        for (const Site& b : term.sites) {
          if (a != b && !term.factor.is_zero())
            sums[{a.index, {b.index, b.cell - a.cell}}].try_emplace({}, Polynomial::constant(model.variables(), 1));
        }
      }
      continue;
    }
    const Polynomial strength = Polynomial::variable(model.variables(), term.coupling) * term.factor;
    for (const Interaction& seen : {reordered(term, {0, 1}), reordered(term, {1, 0})})
      sums[{seen.sites[0].index, seen.sites[1]}].try_emplace(seen.op, model.variables()).first->second += strength;
  }
  std::vector<Form> kinds;
  for (auto& [ends, form] : sums) {
    std::erase_if(form, [](const auto& part) { return part.second.is_zero(); });
    if (form.empty()) continue;
    const auto kind = std::find(kinds.begin(), kinds.end(), form) - kinds.begin();
    if (kind == std::ssize(kinds)) {
      kinds.push_back(form);
      strengths_.push_back(form.try_emplace(heisenberg_exchange(), model.variables()).first->second);
    }
    links_[ends.first].push_back({ends.second, static_cast<int>(kind)});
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
