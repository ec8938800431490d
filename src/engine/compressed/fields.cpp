// The two ways to ln Z in a conserved field.

#include <algorithm>
#include <optional>

#include "engine/compressed/fixed_point.hpp"
#include "engine/compressed/tracing.hpp"
#include "limit/closed_form.hpp"

namespace htseries::engine::compressed {
namespace {

class FieldPowers final : public Tracing {
 public:
  explicit FieldPowers(const Tools& tools)
      : traces_(tools.powers.automaton(), tools.unknowns.order, {tools.unknowns.field_order}, tools.modulus,
                tools.constants) {}

  [[nodiscard]] bool done() const override { return traces_.done(); }
  [[nodiscard]] std::size_t steps_taken() const override { return traces_.solved(); }
  [[nodiscard]] double bytes() const override { return traces_.bytes(); }
  void advance(const Poll& poll) override { traces_.advance(poll); }
  [[nodiscard]] std::vector<Residue> result() const override { return traces_.cumulants().values(); }
  void save(WordWriter& out) const override { traces_.save(out); }
  void load(WordReader& in) override { traces_.load(in); }

 private:
  FixedPoint traces_;
};

/// The numerators of the closed form are polynomials in t^2, so as many fields as they have coefficients give them.
/// All fields share the automaton.
class FieldPoints final : public Tracing {
 public:
  explicit FieldPoints(const Tools& tools);

  [[nodiscard]] bool done() const override { return numerators_.size() == points_.size(); }
  [[nodiscard]] std::size_t steps_taken() const override { return steps_; }
  [[nodiscard]] double bytes() const override { return bytes_; }
  void advance(const Poll& poll) override;
  [[nodiscard]] std::vector<Residue> result() const override;
  void save(WordWriter& out) const override;
  void load(WordReader& in) override;

 private:
  struct Point {
    Residue root;
    /// t^2, and d(t^2).
    Residue square;
    Residue denominator;
  };

  FixedPoint& traces();

  Tools tools_;
  std::vector<Point> points_;
  /// At the finished points, for each order.
  std::vector<std::vector<Residue>> numerators_;
  std::optional<FixedPoint> traces_;
  std::size_t steps_ = 0;
  double bytes_ = 0;
};

// With w = root^2 = exp(beta h), t is (w - 1) / (w + 1). No spin's sum of powers of w may vanish.
FieldPoints::FieldPoints(const Tools& tools) : tools_(tools) {
  const MatrixAlgebra& modulus = tools.modulus;
  const SpinModel& model = *tools.unknowns.model;
  const auto denominator = limit::field_denominator(model);
  const std::size_t count = tools.unknowns.series();
  for (Residue root = 1; points_.size() < count; ++root) {
    require(root < modulus.prime() / 2, "a prime has enough fields");
    const Residue w = modulus.multiply(root, root);
    const auto vanishes = [&](int twice_spin) { return w != 1 && modulus.power(w, twice_spin + 1) == 1; };
    if (vanishes(1) || std::ranges::any_of(model.twice_spins, vanishes)) continue;
    Point point{root, modulus.power(modulus.divide(w - 1, w + 1), 2), 0};
    for (auto term = denominator.rbegin(); term != denominator.rend(); ++term)
      point.denominator = modulus.add(modulus.multiply(point.denominator, point.square), modulus.of(*term));
    if (std::ranges::find(points_, point.square, &Point::square) == points_.end()) points_.push_back(point);
  }
}

FixedPoint& FieldPoints::traces() {
  if (traces_) return *traces_;
  return traces_.emplace(tools_.powers.automaton(), tools_.unknowns.order, Field{0, points_[numerators_.size()].root},
                         tools_.modulus, tools_.constants);
}

void FieldPoints::advance(const Poll& poll) {
  FixedPoint& in_field = traces();
  in_field.advance(poll);
  ++steps_;
  if (!in_field.done()) return;
  bytes_ = std::max(bytes_, in_field.bytes());
  std::vector<Residue> values = in_field.cumulants().values();
  for (std::size_t n = 0; n < values.size(); ++n)
    values[n] = tools_.modulus.multiply(values[n], tools_.modulus.power(points_[numerators_.size()].denominator, n));
  numerators_.push_back(std::move(values));
  traces_.reset();
}

std::vector<Residue> FieldPoints::result() const {
  const MatrixAlgebra& modulus = tools_.modulus;
  const int count = static_cast<int>(points_.size());
  const int orders = tools_.unknowns.order + 1;
  Matrix powers(count, count);
  Matrix values(count, orders);
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < count; ++j) powers[i][j] = modulus.entry(modulus.power(points_[i].square, j));
    for (int n = 0; n < orders; ++n) values[i][n] = modulus.entry(numerators_[i][n]);
  }
  const Matrix coefficients = modulus.product(inverse(powers, modulus), values);
  std::vector<Residue> all;
  for (int j = 0; j < count; ++j) {
    for (int n = 0; n < orders; ++n) all.push_back(modulus.residue(coefficients[j][n]));
  }
  return all;
}

void FieldPoints::save(WordWriter& out) const {
  out.put(steps_);
  out.put(numerators_.size());
  for (const auto& values : numerators_) out.put_array(values);
  if (traces_) traces_->save(out);
}

void FieldPoints::load(WordReader& in) {
  steps_ = in.get();
  numerators_.resize(in.get());
  for (auto& values : numerators_) values = in.get_array<Residue>();
  if (!in.empty()) traces().load(in);
}

}  // namespace

std::unique_ptr<Tracing> trace_field_powers(const Tools& tools) { return std::make_unique<FieldPowers>(tools); }
std::unique_ptr<Tracing> trace_field_points(const Tools& tools) { return std::make_unique<FieldPoints>(tools); }

}  // namespace htseries::engine::compressed
