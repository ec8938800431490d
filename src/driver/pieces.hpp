#pragma once

#include "driver/parts.hpp"

namespace htseries::driver {

/// Some channels of a result that one call of an engine gives again, and how far they have been confirmed.
struct Piece {
  Part call;
  /// Its channels of the field, or the one that stands for its pairs.
  std::vector<Channel> leaders;
  Provenance made;
  /// Keeps its records apart from those of the other pieces.
  std::string suffix;
  /// What no earlier piece has; empty for the first.
  std::string title;
  /// Whether its powers of the field stand for all.
  bool is_closed = false;
  int confirmed = -1;

  [[nodiscard]] int order() const { return call.wanted.orders.beta; }
  /// The call to a lower order, at which fewer powers of the field stand for all.
  [[nodiscard]] Part call_to(int order, const SpinModel& model) const;
  /// The restored channels of that call, with the powers that it left out.
  [[nodiscard]] Cumulants with_all_powers(Cumulants found, const SpinModel& model) const;
};

std::vector<Piece> pieces_of(const series::ResultData& result, const Reduction& reduction);

}  // namespace htseries::driver
