#pragma once

#include <memory>

#include "engine/engine.hpp"

namespace htseries::engine {

/// chi of a molecule whose sites have their own g, by another engine that knows Heisenberg exchange only.
///
/// M does not commute with H then, and chi is the static response. One more spin 1/2 that is bound to each site by its
/// g measures just that: having no motion of its own, it adds (3/8) beta^2 T chi to ln Z at second order in the g.
class ProbeEngine final : public Engine {
 public:
  explicit ProbeEngine(std::shared_ptr<const Engine> inner) : inner_(std::move(inner)) {}

  [[nodiscard]] std::string name() const override { return inner_->name(); }
  [[nodiscard]] Limit limit() const override { return inner_->limit(); }
  [[nodiscard]] std::string record_options(const Resources& resources) const override {
    return inner_->record_options(resources);
  }
  [[nodiscard]] std::string own_check() const override { return inner_->own_check(); }
  [[nodiscard]] std::optional<std::string> obstacle(const SpinModel& model, const Wanted& wanted) const override;
  Estimate estimate(const SpinModel& model, const Wanted& wanted, const Resources& resources,
                    Observer& observer) const override;
  Cumulants expand(const SpinModel& model, const Wanted& wanted, Run& run) const override;

 private:
  std::shared_ptr<const Engine> inner_;
};

}  // namespace htseries::engine
