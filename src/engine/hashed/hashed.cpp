#include "engine/hashed/hashed.hpp"

#include "engine/hashed/expansion.hpp"
#include "limit/ring.hpp"

namespace htseries::engine::hashed {

limit::Moments moments_of(const ClusterTables& cluster, Run& run, const LevelObserver& observer) {
  const SpinModel& molecule = cluster.molecule;
  const auto bits = static_cast<int>(ClusterTables::key_bits(molecule, cluster.orders, molecule.sites()));
  require(bits <= 64 * max_key_words, "the cluster fits a key");
  const bool packed = !run.resources.flint_amplitudes && cluster.fits_machine_words();
  return (packed ? packed_moments : flint_moments)(cluster, bits, run, observer);
}

Cumulants HashedEngine::expand(const SpinModel& model, const Wanted& wanted, Run& run) const {
  const Orders& orders = wanted.orders;
  const limit::Ring ring = limit::choose_ring(model, orders);
  const ClusterTables cluster(model::torus(model, ring.length), orders);
  limit::Moments moments = moments_of(cluster, run, [](const LevelCost&) { return true; });
  return run.world.is_root() ? channels_of(limit::cumulants_per_site(std::move(moments), model, ring)) : Cumulants();
}

}  // namespace htseries::engine::hashed
