#pragma once

#include "limit/cumulants.hpp"

namespace htseries::limit {

/// ln Z to all orders of a field whose M commutes with H, as a series in beta at fixed beta h. Per site,
///
///     ln Z = ln tr exp(beta h M) + the sum over n >= 1 of (-beta)^n / n! N_n(t^2) / d(t^2)^n,  t = tanh(g beta h / 2).
///
/// In the field alone, the mean of any operator of a spin S is a polynomial in t of degree 2S, over
/// q_S = ((1 + t)^(2S+1) - (1 - t)^(2S+1)) / (2 t (2S + 1)). If a term of H has at most e_S spins S, then d is the
/// product of the q_S^e_S, and N_n has a degree in t of at most n times the sum of 2S e_S. So a finite number of powers
/// of the field determines all.
struct ClosedForm {
  /// The coefficients of 1, t^2, t^4, ... The first of d is 1, and for spins 1/2 it is the only one.
  std::vector<Rational> denominator;
  /// For each n; N_0 is empty. They hold no g.
  std::vector<std::vector<Polynomial>> numerators;
};

/// The degree of N_order in t, but at least 2: the highest power of the field that this order needs.
int closing_field_power(const SpinModel& model, int order);

/// d, for the model's terms.
std::vector<Rational> field_denominator(const SpinModel& model);

/// The order to which the channels of the field determine all its powers; -1 if they were not computed for that.
int closed_order(const SpinModel& model, const Cumulants& cumulants);

/// From the channels of the field, to an order of at most closed_order(). The model has one g.
ClosedForm closed_form(const SpinModel& model, const Cumulants& cumulants, int order);

/// The reverse: the channels of the even powers up to `field_power`.
Cumulants channels_of(const ClosedForm& form, const SpinModel& model, int field_power);

}  // namespace htseries::limit
