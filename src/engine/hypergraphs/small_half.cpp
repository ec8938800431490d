#include "engine/hypergraphs/small_half.hpp"

#include <algorithm>

#include "engine/hypergraphs/cluster_series.hpp"

namespace htseries::engine::hypergraphs {
namespace {

constexpr int animal_shares = 16;
constexpr std::size_t cluster_units = 512;

/// On every rank. Collective.
Clusters all_clusters(const Links& links, const Scheme& scheme, Representatives& representatives,
                      const graphs::Window& window, Run& run) {
  Meter meter;
  const graphs::Stage stage(run, "animals", window, animal_shares, animal_shares + 1,
                            [&](std::size_t first, std::size_t last, WordWriter& out, const Poll& poll) {
                              meter.listen(poll);
                              Clusters some;
                              for (auto share = static_cast<int>(first); share < static_cast<int>(last); ++share)
                                add_clusters(links, scheme, share, animal_shares, representatives, meter, some);
                              some.save(out);
                            });
  Clusters clusters;
  stage.on_root([&](WordReader& in) { clusters.add_saved(in); });
  WordWriter out;
  std::exchange(clusters, {}).save(out);
  run.world.broadcast(out.words());
  WordReader in(out.words());
  clusters.add_saved(in);
  return clusters;
}

}  // namespace

// A key starts with the number of sites, so the largest clusters come first from the end.
void add_small_terms(const Links& links, const Scheme& scheme, Representatives& representatives,
                     const graphs::Window& window, Run& run, Sums& sums) {
  const Clusters clusters = all_clusters(links, scheme, representatives, window.part(0, 0.02), run);
  std::vector<const std::pair<const Key, Multiplicity>*> list;
  list.reserve(clusters.all.size());
  for (const auto& cluster : clusters.all) list.push_back(&cluster);
  std::ranges::reverse(list);

  Meter meter;
  LinkMatrices matrices(links);
  const graphs::Stage stage(run, "clusters_dense", window.part(0.02, 1), list.size(), cluster_units,
                            [&](std::size_t first, std::size_t last, WordWriter& out, const Poll& poll) {
                              meter.listen(poll);
                              Sums some;
                              for (std::size_t i = first; i < last; ++i)
                                add_cluster(Hypergraph::of(list[i]->first), list[i]->second, scheme, matrices, meter,
                                            some);
                              some.save(out);
                            });
  stage.on_root([&](WordReader& in) { sums.add_saved(in); });
}

}  // namespace htseries::engine::hypergraphs
