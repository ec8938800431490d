#pragma once

#include "engine/engine.hpp"

#include <cmath>

/// The moment algorithm of Buehler, Elstner and Uhrig, Eur. Phys. J. B 16, 475 (2000): H^m applied to the product of
/// singlets on doubled sites, with the basis states spread over the ranks by hash. It takes any model.
/// Some series come from the same strings on small clusters.
namespace htseries::engine::hashed {

class HashedEngine final : public Engine {
 public:
  [[nodiscard]] std::string name() const override { return "hashed"; }
  [[nodiscard]] Limit limit() const override { return Limit::ring; }
  [[nodiscard]] std::string record_options(const Resources& resources) const override {
    return resources.flint_amplitudes ? "FLINT amplitudes" : "";
  }
  /// It about doubles with each cell.
  [[nodiscard]] double cluster_cost(int cells, int longest) const override { return std::ldexp(1.0, cells - longest); }
  [[nodiscard]] std::optional<std::string> obstacle(const SpinModel& model, const Wanted& wanted) const override;
  Estimate estimate(const SpinModel& model, const Wanted& wanted, const Resources& resources,
                    Observer& observer) const override;
  Cumulants expand(const SpinModel& model, const Wanted& wanted, Run& run) const override;
};

}  // namespace htseries::engine::hashed
