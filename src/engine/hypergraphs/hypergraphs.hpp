#pragma once

#include "engine/graphs/graphs.hpp"

/// The linked-cluster expansion of any model, whose terms may have any operator and up to four sites.
namespace htseries::engine::hypergraphs {

/// The graph engine as runs know it. It leaves Heisenberg exchange to graphs::GraphEngine, which is faster.
class HypergraphEngine final : public Engine {
 public:
  [[nodiscard]] std::string name() const override { return isotropic_.name(); }
  [[nodiscard]] Limit limit() const override { return isotropic_.limit(); }
  [[nodiscard]] std::string record_options(const Resources& resources) const override {
    return isotropic_.record_options(resources);
  }
  [[nodiscard]] std::string own_check() const override { return isotropic_.own_check(); }
  [[nodiscard]] std::optional<std::string> obstacle(const SpinModel& model, const Wanted& wanted) const override;
  Estimate estimate(const SpinModel& model, const Wanted& wanted, const Resources& resources,
                    Observer& observer) const override;
  Cumulants expand(const SpinModel& model, const Wanted& wanted, Run& run) const override;

 private:
  [[nodiscard]] bool is_isotropic(const SpinModel& model, const Wanted& wanted) const;

  graphs::GraphEngine isotropic_;
};

}  // namespace htseries::engine::hypergraphs
