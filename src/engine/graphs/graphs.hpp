#pragma once

#include "engine/engine.hpp"
#include "model/exchange.hpp"

/// The linked-cluster expansion over the graphs of a lattice. It takes any model.
namespace htseries::engine::graphs {

/// Checkpoints name graphs by nauty's labels, which may change with its version.
std::string nauty_version();

class GraphEngine final : public Engine {
 public:
  [[nodiscard]] std::string name() const override { return "graphs"; }
  [[nodiscard]] Limit limit() const override { return Limit::linked; }
  [[nodiscard]] std::string record_options(const Resources& /*resources*/) const override {
    return "nauty " + nauty_version();
  }
  [[nodiscard]] std::string own_check() const override { return "spare-primes"; }
  [[nodiscard]] std::optional<std::string> obstacle(const SpinModel& model, const Wanted& /*wanted*/) const override {
    if (is_heisenberg(model)) return std::nullopt;
    return "it takes Heisenberg exchange only";
  }
  Estimate estimate(const SpinModel& model, const Wanted& wanted, const Resources& resources,
                    Observer& observer) const override;
  Cumulants expand(const SpinModel& model, const Wanted& wanted, Run& run) const override;
};

}  // namespace htseries::engine::graphs
