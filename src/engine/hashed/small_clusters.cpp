#include "engine/hashed/small_clusters.hpp"

#include <algorithm>
#include <numeric>
#include <set>
#include <unordered_set>

#include "model/lattice.hpp"

namespace htseries::engine::hashed {
namespace {

using model::Site;
using model::operator+;
using model::operator-;

/// Sorted, with the first in cell 0.
using SiteSet = std::vector<Site>;

SiteSet moved_home(SiteSet sites) {
  const model::Offset origin = sites[0].cell;
  for (Site& site : sites) site.cell = site.cell - origin;
  return sites;
}

/// All orders of a term's sites.
std::vector<std::vector<int>> sequences_of(const model::Interaction& term) {
  std::vector<int> sequence(term.sites.size());
  std::iota(sequence.begin(), sequence.end(), 0);
  std::vector<std::vector<int>> all{sequence};
  while (std::next_permutation(sequence.begin(), sequence.end())) all.push_back(sequence);
  return all;
}

/// A term within a set of sites, by their places in it.
struct InnerTerm {
  int interaction;
  std::vector<int> places;
};

class ClusterFinder {
 public:
  ClusterFinder(const SpinModel& model, int order, const parallel::Poll& poll)
      : model_(model), order_(order), poll_(poll), ends_(model.sites()) {
    // Kinds are numbered in their own order, so that a checkpoint's units are the same however a file lists its terms.
    std::set<TermKind> sorted;
    for (const model::Interaction& term : model.interactions) {
      for (const auto& sequence : sequences_of(term)) sorted.insert(kind_of(reordered(term, sequence), model));
    }
    sum_.kinds.assign(sorted.begin(), sorted.end());
    for (int t = 0; t < std::ssize(model.interactions); ++t) {
      const model::Interaction& term = model.interactions[t];
      for (int i = 0; i < std::ssize(term.sites) && !term.factor.is_zero(); ++i)
        ends_[term.sites[i].index].push_back({t, i});
      auto& kinds = kinds_.emplace_back();
      auto& roles = roles_.emplace_back(term.sites.size(), ~Word{0});
      for (const auto& sequence : sequences_of(term)) {
        const auto kind =
            std::lower_bound(sum_.kinds.begin(), sum_.kinds.end(), kind_of(reordered(term, sequence), model));
        kinds[sequence] = static_cast<int>(kind - sum_.kinds.begin());
        roles[sequence[0]] = std::min(roles[sequence[0]], support::mix(kinds[sequence] + 1));
      }
    }
  }

  /// Of the first so many cells of a chain.
  void add_cells(int cells, int count) {
    SiteSet sites;
    for (int index = 0; index < model_.sites(); ++index) {
      for (int cell = 0; cell < cells; ++cell) sites.push_back({index, {cell}});
    }
    if (cells > 0) add(sites, terms_within(sites), count);
  }

  /// From the largest down, a set counts once less than the larger ones have counted it.
  void add_covered_sets() {
    auto by_size = covered_sets();
    for (auto level = by_size.rbegin(); level != by_size.rend(); ++level) {
      for (const auto& [sites, count] : level->second) {
        if (count == 0) continue;
        const auto terms = terms_within(sites);
        add(sites, terms, count);
        for (const Word mask : covered_parts(sites.size(), terms)) {
          SiteSet part;
          for (std::size_t i = 0; i < sites.size(); ++i) {
            if ((mask >> i & 1) != 0) part.push_back(sites[i]);
          }
          if (part.size() < sites.size()) by_size.at(part.size()).at(moved_home(part)) -= count;
          look();
        }
      }
    }
  }

  ClusterSum& sum() { return sum_; }

 private:
  struct End {
    int interaction;
    int place;
  };

  void look() {
    if (static_cast<Word>(++sum_.sets) % 8192 == 0) poll_();
  }

  [[nodiscard]] std::vector<Site> sites_of(const End& end, const Site& site) const {
    std::vector<Site> sites = model_.interactions[end.interaction].sites;
    const model::Offset shift = site.cell - sites[end.place].cell;
    for (Site& each : sites) each.cell = each.cell + shift;
    return sites;
  }

  /// By size, each with the count 1.
  std::map<std::size_t, std::map<SiteSet, std::int64_t>> covered_sets() {
    std::map<std::size_t, std::map<SiteSet, std::int64_t>> by_size;
    std::vector<const SiteSet*> fresh;
    const auto offer = [&](const SiteSet& sites) {
      const auto [entry, is_new] = by_size[sites.size()].try_emplace(moved_home(sites), 1);
      if (is_new) fresh.push_back(&entry->first);
      look();
    };
    for (int index = 0; index < model_.sites(); ++index) offer({{index, {}}});
    for (int terms = 0; terms < order_; ++terms) {
      for (const SiteSet* sites : std::exchange(fresh, {})) {
        for (const Site& site : *sites) {
          for (const End& end : ends_[site.index]) {
            SiteSet grown = sites_of(end, site);
            grown.insert(grown.end(), sites->begin(), sites->end());
            std::sort(grown.begin(), grown.end());
            grown.erase(std::unique(grown.begin(), grown.end()), grown.end());
            offer(grown);
          }
        }
      }
    }
    return by_size;
  }

  /// The same within one set, as masks.
  [[nodiscard]] std::vector<Word> covered_parts(std::size_t sites, const std::vector<InnerTerm>& terms) const {
    require(sites <= 64, "a small cluster has at most 64 sites");
    std::set<Word> masks;
    for (const InnerTerm& term : terms) {
      Word mask = 0;
      for (const int own : term.places) mask |= Word{1} << own;
      masks.insert(mask);
    }
    std::vector<Word> parts;
    for (std::size_t i = 0; i < sites; ++i) parts.push_back(Word{1} << i);
    std::unordered_set<Word> seen(parts.begin(), parts.end());
    std::size_t next = 0;
    for (int step = 0; step < order_; ++step) {
      for (const std::size_t last = parts.size(); next < last; ++next) {
        for (const Word mask : masks) {
          if ((mask & parts[next]) != 0 && seen.insert(mask | parts[next]).second) parts.push_back(mask | parts[next]);
        }
      }
    }
    return parts;
  }

  [[nodiscard]] std::vector<InnerTerm> terms_within(const SiteSet& sites) const {
    std::vector<InnerTerm> terms;
    for (const Site& site : sites) {
      for (const End& end : ends_[site.index]) {
        if (end.place != 0) continue;
        InnerTerm term{end.interaction, {}};
        for (const Site& own : sites_of(end, site))
          term.places.push_back(static_cast<int>(std::find(sites.begin(), sites.end(), own) - sites.begin()));
        if (std::ranges::max(term.places) < std::ssize(sites)) terms.push_back(std::move(term));
      }
    }
    return terms;
  }

  /// A number for each site, by refining colours and picking one site at a time. Clusters that are alike nearly always
  /// come out equal, and are then computed once; any numbering would be right.
  [[nodiscard]] std::vector<int> numbers_of(const SiteSet& sites, const std::vector<InnerTerm>& terms) const {
    const auto size = static_cast<int>(sites.size());
    std::vector<Word> colours;
    for (const Site& site : sites) colours.push_back(model_.twice_spins[site.index]);
    std::vector<int> numbers(size, -1);
    for (int number = 0; number < size; ++number) {
      for (int round = 0; round < (number == 0 ? size : 2); ++round) {
        const std::vector<Word> old = colours;
        for (const auto& [interaction, places] : terms) {
          Word whole = 0;
          for (std::size_t i = 0; i < places.size(); ++i)
            whole += support::mix(old[places[i]] + roles_[interaction][i]);
          for (std::size_t i = 0; i < places.size(); ++i)
            colours[places[i]] += support::mix(whole ^ roles_[interaction][i]);
        }
      }
      int least = -1;
      for (int i = 0; i < size; ++i) {
        if (numbers[i] < 0 && (least < 0 || colours[i] < colours[least])) least = i;
      }
      numbers[least] = number;
      colours[least] = support::mix(colours[least] + 1);
    }
    return numbers;
  }

  void add(const SiteSet& sites, const std::vector<InnerTerm>& terms, std::int64_t count) {
    const std::vector<int> numbers = numbers_of(sites, terms);
    SmallCluster cluster{std::vector<int>(sites.size()), {}};
    Copy copy{sites, count};
    for (std::size_t i = 0; i < sites.size(); ++i) {
      cluster.twice_spins[numbers[i]] = model_.twice_spins[sites[i].index];
      copy.sites[numbers[i]] = sites[i];
    }
    for (const InnerTerm& term : terms) {
      std::vector<int> sequence(term.places.size());
      std::iota(sequence.begin(), sequence.end(), 0);
      std::ranges::sort(sequence, {}, [&](int i) { return numbers[term.places[i]]; });
      const int kind = kinds_[term.interaction].at(sequence);
      for (int& i : sequence) i = numbers[term.places[i]];
      cluster.terms.push_back(place(kind, sequence, cluster.sites()));
    }
    std::sort(cluster.terms.begin(), cluster.terms.end());
    sum_.clusters[cluster].push_back(std::move(copy));
  }

  const SpinModel& model_;
  int order_;
  const parallel::Poll& poll_;

  /// For each site of the cell, the terms that hold it.
  std::vector<std::vector<End>> ends_;

  /// For each term: its kind with its sites in each sequence, and for each site a number that tells what it is there.
  std::vector<std::map<std::vector<int>, int>> kinds_;
  std::vector<std::vector<Word>> roles_;
  ClusterSum sum_;
};

}  // namespace

ClusterSum cluster_sum(const SpinModel& model, int order, int slack, const parallel::Poll& poll) {
  ClusterFinder finder(model, order, poll);
  const int cells = model.dimension == 1 ? model::Lattice(model).reach(order) + 1 : 1;
  if (model.dimension <= 1 && cells * model.sites() <= slack * (order * (widest_term(model) - 1) + 1)) {
    finder.add_cells(cells, 1);
    finder.add_cells(cells - 1, -1);
  } else {
    finder.add_covered_sets();
  }
  return std::move(finder.sum());
}

}  // namespace htseries::engine::hashed
