#include "engine/graphs/small_half.hpp"

#include <fmt/format.h>

#include "engine/graphs/animals.hpp"
#include "engine/graphs/cluster_series.hpp"
#include "engine/graphs/pair_clusters.hpp"

namespace htseries::engine::graphs {
namespace {

/// By falling size, and then by key.
struct Cluster {
  GraphKey key;
  std::int64_t copies;
};

std::vector<Cluster> list_clusters(const Patch& patch, const Scheme& scheme, const Window& window, Run& run) {
  const int shares = scheme.split < 8 ? 1 : 64;
  Animals animals(patch, scheme.split);
  std::map<GraphKey, std::int64_t, std::greater<>> counts;
  Stage(run, "animals", window, shares, shares + 1,
        [&](std::size_t share, std::size_t, WordWriter& out, const Poll& poll) {
          const auto put = [&](const GraphKey& key, std::int64_t count) {
            const Graph cluster = graph_of(key);
            if (!may_contribute(cluster.adjacency(), below(cluster.vertices()), scheme)) return;
            out.put_text(key);
            out.put(count);
          };
          animals.count(static_cast<int>(share), shares, put, poll);
        })
      .on_root([&](WordReader& in) {
        while (!in.empty()) {
          std::int64_t& count = counts[in.get_text()];
          count += static_cast<std::int64_t>(in.get());
        }
      });
  WordWriter out;
  for (const auto& [key, count] : counts) {
    out.put_text(key);
    out.put(count);
  }
  run.world.broadcast(out.words());
  std::vector<Cluster> clusters;
  for (WordReader in(out.words()); !in.empty();)
    clusters.push_back({in.get_text(), static_cast<std::int64_t>(in.get())});
  return clusters;
}

void take_away(std::int64_t& from, std::int64_t amount) {
  require(!__builtin_sub_overflow(from, amount, &from), "the number of a cluster's copies fits a word");
}

/// A cluster's series holds the terms of all clusters within it. So, from the largest down, its copies are taken from
/// theirs. What is left multiplies each one's whole series.
void remove_nested_copies(std::vector<Cluster>& clusters, const Scheme& scheme, const Window& window, Run& run) {
  ByKey<std::size_t> numbers;
  for (std::size_t i = 0; i < clusters.size(); ++i) numbers.emplace(clusters[i].key, i);
  for (std::size_t start = 0, end = 0; start < clusters.size(); start = end) {
    const int sites = graph_of(clusters[start].key).vertices();
    while (end < clusters.size() && graph_of(clusters[end].key).vertices() == sites) ++end;
    const auto find_nested = [&](std::size_t first, std::size_t last, WordWriter& out, const Poll& poll) {
      std::map<std::size_t, std::int64_t> changes;
      for (const auto& [key, copies] : std::span(clusters).subspan(start + first, last - first)) {
        poll();
        const Graph cluster = graph_of(key);
        const auto adjacency = cluster.adjacency();
        for (Mask part = 1; copies != 0 && part < below(sites); ++part) {
          if (flood(part & -part, adjacency.data(), part) == part && may_contribute(adjacency, part, scheme))
            take_away(changes[numbers.find(Name::canonical(cluster.part(part)).key())->second], copies);
        }
      }
      for (const auto& [number, change] : changes) {
        out.put(number);
        out.put(change);
      }
    };
    const std::size_t units = std::min<std::size_t>(256, 1 + (end - start) / 64);
    const Words changes =
        Stage(run, fmt::format("nesting_{}", sites), window, end - start, units, find_nested).everywhere();
    for (std::size_t i = 0; i < changes.size(); i += 2)
      take_away(clusters[changes[i]].copies, -static_cast<std::int64_t>(changes[i + 1]));
  }
  std::erase_if(clusters, [](const Cluster& cluster) { return cluster.copies == 0; });
}

Sums sum_clusters(const std::vector<Cluster>& clusters, const Patch& patch, const Scheme& scheme, const Points& points,
                  const PrimePack& primes, int pack, const Window& window, Run& run) {
  const auto weights = points.weights();
  ClusterSeries series(patch, scheme, primes);
  const auto add_some = [&](std::size_t first, std::size_t last, WordWriter& out, const Poll& poll) {
    Numbering cells;
    std::vector<ProductSum> totals;
    for (const auto& [key, copies] : std::span(clusters).subspan(first, last - first)) {
      series.set_cluster(graph_of(key));
      const Residues factor = primes.of(copies);
      for (std::size_t point = 0; point < weights.size(); ++point) {
        poll();
        const auto add = [&](int order, int slot, const Residues& value) {
          const std::size_t cell = cells(point * (max_order + 1) + order, slot);
          primes.add_product(cell < totals.size() ? totals[cell] : totals.emplace_back(), value, factor);
        };
        series.evaluate(weights[point], add, poll);
      }
    }
    Sums sums;
    cells.for_each([&](const Numbering::Key& key, std::size_t cell) {
      const std::vector<int> label(key[0] % (max_order + 1), static_cast<int>(key[0] / (max_order + 1)));
      sums[label][static_cast<int>(key[1])] = primes.value(totals[cell]);
    });
    save(sums, out);
  };
  const std::size_t units = std::max<std::size_t>(64, 4096 / (weights.size() * patch.colours()));
  Sums sums;
  Stage(run, sums_name("clusters", scheme, pack), window, clusters.size(), units, add_some)
      .on_root([&](WordReader& in) { add_saved(primes, in, sums); });
  return sums;
}

Sums sum_cluster_pairs(const std::vector<Cluster>& clusters, const Patch& patch, const Scheme& scheme,
                       const Points& points, const PrimePack& primes, int pack, const Window& window, Run& run) {
  PairClusters pairs(patch, scheme, points, primes);
  const auto add_some = [&](std::size_t first, std::size_t last, WordWriter& out, const Poll& poll) {
    for (std::size_t i = first; i < last; ++i) pairs.add(graph_of(clusters[i].key), poll);
    save(pairs.take(), out);
  };
  // Each unit's sums are long, so it gets many clusters.
  const std::size_t units = std::clamp<std::size_t>(clusters.size() / 64, 4, points.count() > 1 ? 64 : 1024);
  Sums sums;
  Stage(run, sums_name("clusters", scheme, pack), window, clusters.size(), units, add_some)
      .on_root([&](WordReader& in) { add_saved(primes, in, sums); });
  return sums;
}

}  // namespace

// Without a single bridge, each block of k sites needs k bonds.
bool may_contribute(const PerVertex<Mask>& adjacency, Mask sites, const Scheme& scheme) {
  int least = std::popcount(sites);
  if (least == 1) return false;
  if (scheme.with_pairs()) return true;  // their weights count on every set
  if (scheme.field() > 0) {
    int leaves = 0;
    for (const int site : Members{sites}) leaves += std::has_single_bit(adjacency[site] & sites) ? 1 : 0;
    return least - 1 + std::max(0, leaves - scheme.field()) <= scheme.orders.beta;
  }
  if (2 * least - 2 <= scheme.orders.beta) return true;
  for (const int site : Members{sites}) {
    if (std::has_single_bit(adjacency[site] & sites)) continue;
    for (Mask rest = sites ^ bit(site); (rest &= ~flood(rest & -rest, adjacency.data(), rest)) != 0;) ++least;
  }
  return least <= scheme.orders.beta;
}

SlotSeries sum_small_terms(const Patch& patch, const Scheme& scheme, const Points& points, const Window& window,
                           Run& run) {
  if (scheme.split == 1) return {};
  std::vector<Cluster> clusters = list_clusters(patch, scheme, window.part(0, 0.05), run);
  if (!scheme.with_pairs()) remove_nested_copies(clusters, scheme, window.part(0.05, 0.05), run);
  const auto sum = [&](const PrimePack& primes, int pack) {
    return (scheme.with_pairs() ? sum_cluster_pairs : sum_clusters)(clusters, patch, scheme, points, primes, pack,
                                                                    window.part(0.05, 1), run);
  };
  return points.interpolate(exact_sums(sum, scheme, run.world));
}

}  // namespace htseries::engine::graphs
