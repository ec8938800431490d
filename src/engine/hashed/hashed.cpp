#include "engine/hashed/hashed.hpp"

#include "engine/hashed/cluster_sums.hpp"
#include "engine/hashed/expansion.hpp"
#include "engine/hashed/ring_task.hpp"
#include "model/axes.hpp"

namespace htseries::engine::hashed {

limit::Moments moments_of(const ClusterTables& cluster, Run& run, const LevelObserver& observer) {
  const SpinModel& molecule = cluster.molecule;
  const auto bits = static_cast<int>(ClusterTables::key_bits(molecule, cluster.orders, molecule.sites()));
  require(bits <= 64 * max_key_words, "the cluster fits a key");
  const bool packed = !run.resources.flint_amplitudes && cluster.fits_machine_words();
  return (packed ? packed_moments : flint_moments)(cluster, bits, run, observer);
}

std::optional<std::string> HashedEngine::obstacle(const SpinModel& model, const Wanted& wanted) const {
  if (model.variables() < algebra::max_variables || wanted.is_of_pairs() || model.dimension > 1 ||
      !RingTask::needs_field_term(model::with_axis_along_z(model, wanted.axis), wanted.orders)) {
    return std::nullopt;
  }
  return fmt::format("a field that H does not conserve counts as a coupling, of which it takes {}",
                     algebra::max_variables);
}

Cumulants HashedEngine::expand(const SpinModel& model, const Wanted& wanted, Run& run) const {
  const SpinModel turned = model::with_axis_along_z(model, wanted.axis);
  if (Effort effort; is_sum_of_clusters(turned, wanted)) return sum_clusters(turned, wanted, run, effort);
  const RingTask task(turned, wanted.orders);
  const ClusterTables cluster(model::torus(task.model, task.ring.length), task.orders);
  limit::Moments moments = moments_of(cluster, run, [](const LevelCost&) { return true; });
  return run.world.is_root() ? task.cumulants(std::move(moments)) : Cumulants();
}

}  // namespace htseries::engine::hashed
