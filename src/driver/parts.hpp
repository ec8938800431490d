#pragma once

#include "series/result.hpp"

// Between what a user asks of any model, and the calls that an engine takes.
namespace htseries::driver {

using model::SpinAxis;

/// What a run is to give.
struct Goal {
  /// Of chi and the other terms of the field.
  Orders orders;
  /// Whether all orders of the field are wanted, in place of orders.field.
  bool all_fields = false;
  /// Of ln Z in zero field, at least orders.beta.
  int lnz_order = 0;
  /// Negative if there are none.
  int correlation_order = -1;
  int response_order = -1;
  /// Empty for one of each class.
  std::vector<SpinAxis> axes{};
};

/// One call of an engine.
struct Part {
  /// In the engine's axes.
  Wanted wanted;
  /// The user's name for that axis.
  SpinAxis axis = SpinAxis::z;
  /// With unequal g, chi is a sum over the pairs' responses, which need not be kept.
  bool sums_to_chi = false;
  bool keeps_pairs = true;

  /// Such as "chi along x to order 12".
  [[nodiscard]] std::string text() const;
};

/// A model as the engines take it: with pure terms, without g, and with any conserved component of the spin along z.
class Reduction {
 public:
  explicit Reduction(const SpinModel& given);

  [[nodiscard]] const SpinModel& given() const { return given_; }
  [[nodiscard]] const SpinModel& model() const { return model_; }

  [[nodiscard]] Part part(std::set<Channel::Kind> kinds, const Orders& orders, SpinAxis axis) const;
  /// For chi and the other powers of the field.
  [[nodiscard]] Part field_part(const Orders& orders, SpinAxis axis) const;
  /// The first is of the free energy. Throws InputError, naming `where`, if the goal cannot be met.
  [[nodiscard]] std::vector<Part> parts_for(const Goal& goal, const Location& where) const;

  /// The given model's channels, from those of an engine. Of each class of pairs it keeps the representative.
  [[nodiscard]] Cumulants restored(Cumulants found, const Part& part) const;
  /// The reverse, for the channels of this part; nothing if they hold a g.
  [[nodiscard]] std::optional<Cumulants> reduced(const Cumulants& stored, const Part& part) const;

 private:
  [[nodiscard]] Cumulants restored_pairs(const Cumulants& found, const Part& part) const;
  [[nodiscard]] std::vector<SpinAxis> with_high_powers(const std::vector<SpinAxis>& axes, const Goal& goal,
                                                       const Location& where) const;

  SpinModel given_;
  SpinModel model_;
  Polynomial mean_;
  /// The user's axis that is the engines' z.
  SpinAxis main_axis_ = SpinAxis::z;
};

/// Whether the result has this part's channels, to just its orders.
bool holds(const series::ResultData& result, const Part& part, bool is_alone);

}  // namespace htseries::driver
