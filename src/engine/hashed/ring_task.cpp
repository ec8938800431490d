#include "engine/hashed/ring_task.hpp"

#include "model/axes.hpp"

namespace htseries::engine::hashed {

bool RingTask::needs_field_term(const SpinModel& model, const Orders& orders) {
  return orders.field > 0 && !model::conserves(model, model::SpinAxis::z);
}

RingTask::RingTask(const SpinModel& given, const Orders& wanted)
    : model(given), orders(wanted), ring(limit::choose_ring(given, wanted)), wanted_(wanted) {
  if (!needs_field_term(given, wanted)) return;
  require(wanted.field == 2, "a field that H does not conserve goes to second order");
  orders = {wanted.beta + 2, 0};
  model.couplings.emplace_back("h");
  const model::LocalOperator z{{{model::Tensor{1, 0}}, {Rational(-1, 2)}}};
  for (int site = 0; site < model.sites(); ++site) model.interactions.push_back({{{site, {}}}, z, given.variables()});
}

Cumulants RingTask::cumulants(limit::Moments moments) const {
  const CumulantTable found = limit::cumulants_per_site(std::move(moments), model, ring);
  if (orders == wanted_) return channels_of(found);
  CumulantTable table(wanted_, Polynomial());
  table.for_each_power([&](int n, int k) {
    auto terms = found(n + k, 0).terms();
    std::erase_if(terms, [&](const auto& term) { return term.monomial.back() != k; });
    for (auto& term : terms) term.monomial.pop_back();
    table(n, k) = Polynomial(model.variables() - 1, terms) * Rational(1, algebra::binomial(n + k, k));
  });
  return channels_of(table);
}

}  // namespace htseries::engine::hashed
