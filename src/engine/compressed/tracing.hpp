#pragma once

#include <memory>

#include "engine/compressed/powers.hpp"
#include "engine/compressed/unknowns.hpp"

namespace htseries::engine::compressed {

/// What a unit does with its finished automaton, as a sequence of steps between which it can be saved.
class Tracing {
 public:
  virtual ~Tracing() = default;

  [[nodiscard]] virtual bool done() const = 0;
  [[nodiscard]] virtual std::size_t steps_taken() const = 0;
  /// The most that it has held at a time, with the weights.
  [[nodiscard]] virtual double bytes() const = 0;

  /// If `poll` throws, the same call may be made again.
  virtual void advance(const Poll& poll) = 0;
  /// The values of the unknowns.
  [[nodiscard]] virtual std::vector<Residue> result() const = 0;

  virtual void save(WordWriter& out) const = 0;
  virtual void load(WordReader& in) = 0;
};

/// All that a Tracing works with. It outlives that.
struct Tools {
  const Unknowns& unknowns;
  const Powers& powers;
  const MatrixAlgebra& modulus;
  Recoupling& constants;
};

std::unique_ptr<Tracing> trace_field_powers(const Tools& tools);
std::unique_ptr<Tracing> trace_field_points(const Tools& tools);
std::unique_ptr<Tracing> trace_pairs(const Tools& tools);

}  // namespace htseries::engine::compressed
