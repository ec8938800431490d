#pragma once

#include "engine/engine.hpp"

/// H^m as a minimal matrix-product automaton, modulo primes and at points of the couplings: for chains and molecules.
namespace htseries::engine::compressed {

class CompressedEngine final : public Engine, public PointEngine {
 public:
  [[nodiscard]] std::string name() const override { return "compressed"; }
  [[nodiscard]] Limit limit() const override { return Limit::infinite; }
  [[nodiscard]] std::string own_check() const override { return "spare-primes"; }
  [[nodiscard]] const PointEngine* at_points() const override { return this; }
  [[nodiscard]] std::optional<std::string> obstacle(const SpinModel& model, const Wanted& wanted) const override;
  Estimate estimate(const SpinModel& model, const Wanted& wanted, const Resources& resources,
                    Observer& observer) const override;
  Cumulants expand(const SpinModel& model, const Wanted& wanted, Run& run) const override;

  void compute_share(const SpinModel& model, const Wanted& wanted, Run& run, const Shard& shard) const override;
  void take_over(CheckpointLog& from, CheckpointLog& to, const std::string& scope) const override;
  std::optional<Power> check_at_fresh_points(const SpinModel& model, const Wanted& wanted, const Cumulants& cumulants,
                                             Word seed, Run& run) const override;
};

}  // namespace htseries::engine::compressed
