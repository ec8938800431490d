#include "analysis/surface.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/continuation.hpp"
#include "analysis/known_ground_states.hpp"

namespace htseries::analysis {
namespace {

// What the grid holds is smooth at y = 0 and of order 1: the logarithm of T chi, or of what another quantity has gained
// since beta = 0 over beta^2; and for a term in the field the asinh of its ratio to that of free spins.
double sign_of_gain(Quantity quantity) {
  return quantity == Quantity::energy || quantity == Quantity::entropy ? -1 : 1;
}

}  // namespace

Value Surface::Section::term(std::size_t index, double beta) const {
  const Surface& surface = *surface_;
  const Quantity quantity = surface.settings_.quantity;
  const double y = CurveGrid::y_of(size_ * beta);
  const auto [entry, error] = CurveGrid::look_up(terms_.at(index).entries, y);
  const double factor = quantity == Quantity::chi ? beta : quantity == Quantity::energy ? 1 / beta : 1;
  if (index > 0) {
    const double unit = factor * surface.units_[index];
    return {unit * std::sinh(entry), unit * std::cosh(entry) * error};
  }
  const double gain = std::exp(entry) * (surface.is_response_ ? 1 : size_ * beta * size_ * beta);
  return {factor * (surface.constant_ + sign_of_gain(quantity) * gain),
          factor * gain * (y > terms_[0].blind_y ? lost : std::min(error, lost))};
}

Value Surface::Section::at(double temperature, double field) const {
  const double beta = 1 / temperature;
  const bool is_chi = surface_->is_response_;
  Value sum = term(0, beta);
  if (field != 0) {
    const double spin = surface_->spin_;
    const double t_chi = is_chi ? sum.value : 0;
    // Free spins have a C of their own in a field.
    std::vector<double> terms{is_chi || terms_.size() > 1 ? sum.value : 10 * spin * (spin + 1) / 3};
    double power = 1;
    for (std::size_t k = 1; k < terms_.size(); ++k) {
      const Value next = term(k, beta);
      power *= beta * field * beta * field;
      sum.value += terms.emplace_back(next.value * power);
      sum.error += next.error * power;
    }
    sum.error += field_truncation_error(terms, beta * field, spin, t_chi);
  }
  return is_chi ? Value{sum.value * beta, sum.error * beta} : sum;
}

Surface::Surface(const Source& source, const SpinModel& model, Settings settings)
    : source_(source),
      model_(model),
      settings_(std::move(settings)),
      grid_({model, settings_.active}, [this](const auto& couplings, int term) { return tabulate(couplings, term); }),
      spin_(source.effective_spin(with_g(std::vector<double>(model.variables())))),
      is_response_(series::field_derivatives(settings_.quantity) > 0),
      constant_(settings_.quantity == Quantity::lnz || settings_.quantity == Quantity::entropy
                    ? series::free_entropy(model)
                    : 0) {
  const Quantity quantity = settings_.quantity;
  units_.push_back(1);
  const int highest = settings_.g.empty() || model.has_one_g() ? source.highest_field_power(quantity)
                                                               : std::min(source.highest_field_power(quantity), 2);
  for (int term = 1; field_power(term) <= highest; ++term) {
    const NumericSeries free_spins =
        source.problem(with_g(std::vector<double>(model.variables())), quantity, field_power(term));
    units_.push_back(std::abs(free_spins.series[0].to_double()));
  }
}

int Surface::field_power(int term) const { return 2 * term + (settings_.quantity == Quantity::magnetization ? 1 : 0); }

std::vector<double> Surface::with_g(std::vector<double> couplings) const {
  std::ranges::copy(settings_.g, couplings.begin() + model_.exchanges());
  return couplings;
}

CurveGrid::Table Surface::tabulate(const std::vector<double>& direction, int term) const {
  const auto couplings = with_g(direction);
  // The magnetization starts with T chi, of which more is known as chi.
  NumericSeries problem = term == 0 && is_response_ ? source_.problem(couplings, Quantity::chi)
                                                    : source_.problem(couplings, settings_.quantity, field_power(term));
  if (term == 0 && !settings_.from_series_alone) problem.ground = known_ground_state(model_, couplings);
  const auto pool = settings_.values_only ? std::optional(Pool(automatic_approximants(problem))) : std::nullopt;
  const auto consensus = pool ? std::nullopt : std::optional(Consensus(problem, automatic_approximants));
  const auto transformed = [&](const Value& value) -> Value {
    if (term > 0) return {std::asinh(value.value / units_[term]), value.error / std::hypot(value.value, units_[term])};
    return {std::log(sign_of_gain(settings_.quantity) * value.value), value.error / std::abs(value.value)};
  };
  const int first_power = term == 0 && !is_response_ ? 2 : 0;
  std::vector<Value> table{transformed({problem.series[first_power].to_double(), 0})};
  if (!std::isfinite(table[0].value)) table[0] = {0, lost};
  for (int i = 1; i < CurveGrid::intervals && table.back().error < lost; ++i) {
    const double beta = CurveGrid::beta_of(i);
    const double divisor = std::pow(beta, first_power + problem.beta_power);
    const Value found = pool ? pool->at(beta) : consensus.value().at(beta);
    const Value next = transformed({(found.value - (term == 0 ? constant_ : 0)) / divisor, found.error / divisor});
    if (!std::isfinite(next.value) || !(next.error < lost)) break;
    table.push_back({next.value, std::max(next.error, table.back().error)});
  }
  const double blind = blind_beta(problem);
  return {CurveGrid::completed(std::move(table), lost), std::isinf(blind) ? 1 : CurveGrid::y_of(blind)};
}

Surface::Section Surface::at(const std::vector<double>& couplings, bool in_field) {
  const Polar place = grid_.directions.polar(couplings);
  Section section(*this, place.size);
  for (int term = 0; term < (in_field ? std::ssize(units_) : 1); ++term)
    section.terms_.push_back(grid_.at(place, term));
  return section;
}

Surface::Section Surface::roughly_at(const std::vector<double>& couplings) {
  Polar place = grid_.directions.polar(couplings);
  const int stride = grid_.directions.stride_at(place);
  for (double& steps : place.steps) steps = stride == 1 ? steps : stride * std::round(steps / stride);
  Section section(*this, place.size);
  section.terms_.push_back(grid_.at(place, 0));
  return section;
}

std::vector<std::vector<double>> Surface::rough_directions() {
  std::vector<Node> nodes;
  for (auto& node : grid_.directions.rough_nodes()) nodes.emplace_back(std::move(node), 0);
  grid_.provide(nodes);
  auto directions = grid_.directions.couplings() == 2 ? refine(nodes) : std::vector<std::vector<double>>();
  for (const Node& node : nodes) directions.push_back(grid_.directions.couplings_at(node.first));
  return directions;
}

// Near a transition of the ground state, such as that at J2 = -J1 / 4, a fit's valley can lie between two directions.
std::vector<std::vector<double>> Surface::refine(const std::vector<Node>& circle) {
  constexpr std::size_t gaps = 4;
  std::vector<std::pair<double, int>> changes;
  for (std::size_t i = 0; i < circle.size(); ++i) {
    const auto& here = grid_.provided(circle[i]).entries;
    const auto& next = grid_.provided(circle[(i + 1) % circle.size()]).entries;
    double change = 0;
    for (std::size_t j = 0; j < here.size() && std::max(here[j].error, next[j].error) < 0.01; ++j)
      change = std::max(change, std::abs(here[j].value - next[j].value));
    changes.emplace_back(change, circle[i].first[0]);
  }
  std::sort(changes.rbegin(), changes.rend());
  std::vector<std::vector<double>> directions;
  for (std::size_t gap = 0; gap < gaps; ++gap) {
    for (const auto& node : grid_.directions.refine_after({changes[gap].second})) {
      for (const double part : {0.0, 0.25, 0.5, 0.75})
        directions.push_back(grid_.directions.couplings_between({node[0] + part}));
    }
  }
  return directions;
}

}  // namespace htseries::analysis
