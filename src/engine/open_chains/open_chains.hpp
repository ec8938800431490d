#pragma once

#include <memory>

#include "engine/engine.hpp"

namespace htseries::engine::open_chains {

/// The linked clusters of a chain (limit/linked.hpp), each computed as a molecule by another engine.
class OpenChainEngine final : public Engine {
 public:
  OpenChainEngine(std::shared_ptr<const Engine> inner, std::optional<int> max_bonds)
      : inner_(std::move(inner)), max_bonds_(max_bonds) {}

  [[nodiscard]] std::string name() const override { return inner_->name(); }
  [[nodiscard]] Limit limit() const override { return Limit::linked; }
  [[nodiscard]] std::string record_options(const Resources& resources) const override {
    return inner_->record_options(resources);
  }
  [[nodiscard]] std::optional<std::string> obstacle(const SpinModel& model, const Wanted& wanted) const override;
  Estimate estimate(const SpinModel& model, const Wanted& wanted, const Resources& resources,
                    Observer& observer) const override;
  Cumulants expand(const SpinModel& model, const Wanted& wanted, Run& run) const override;

 private:
  [[nodiscard]] double total_cost(const std::vector<int>& cells) const;

  std::shared_ptr<const Engine> inner_;
  std::optional<int> max_bonds_;
};

}  // namespace htseries::engine::open_chains
