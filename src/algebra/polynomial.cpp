#include "algebra/polynomial.hpp"

namespace htseries::algebra {

Polynomial::Polynomial(int variables, const std::vector<Term>& terms) {
  for (const Term& term : terms) denominator_ = lcm(denominator_, term.coefficient.denominator());
  std::vector<IntegerPolynomial::Term> scaled;
  scaled.reserve(terms.size());
  for (const Term& term : terms) scaled.push_back({term.monomial, (term.coefficient * denominator_).whole()});
  numerator_ = IntegerPolynomial(variables, scaled);
  reduce();
}

Polynomial Polynomial::constant(int variables, const Rational& value) {
  return {variables, {{Monomial(variables), value}}};
}

Polynomial Polynomial::variable(int variables, int index) {
  Monomial monomial(variables);
  monomial[index] = 1;
  return {variables, {{monomial, 1}}};
}

void Polynomial::reduce() {
  if (denominator_ != 1) denominator_ = Rational(denominator_, numerator_.cancel_with(denominator_)).whole();
}

Polynomial& Polynomial::operator+=(const Polynomial& other) {
  const Rational ratio(other.denominator_, denominator_);
  IntegerPolynomial summand = other.numerator_;
  summand *= ratio.denominator();
  numerator_ *= ratio.numerator();
  numerator_ += summand;
  denominator_ *= ratio.numerator();
  reduce();
  return *this;
}

Polynomial& Polynomial::operator*=(const Rational& factor) {
  numerator_ *= factor.numerator();
  denominator_ *= factor.denominator();
  reduce();
  return *this;
}

Polynomial Polynomial::operator*(const Polynomial& other) const {
  Polynomial result(numerator_ * other.numerator_);
  result.denominator_ = denominator_ * other.denominator_;
  result.reduce();
  return result;
}

std::vector<Polynomial::Term> Polynomial::terms() const {
  std::vector<Term> result;
  for (auto& [monomial, coefficient] : numerator_.terms()) {
    result.push_back({std::move(monomial), Rational(std::move(coefficient), denominator_)});
  }
  return result;
}

Rational Polynomial::coefficient(const Monomial& monomial) const {
  for (const auto& term : numerator_.terms()) {
    if (term.monomial == monomial) return {term.coefficient, denominator_};
  }
  return 0;
}

Rational Polynomial::operator()(const std::vector<Rational>& point) const {
  require(std::ssize(point) == variables(), "a point has a value for each variable");
  Rational sum;
  for (const auto& [monomial, coefficient] : numerator_.terms()) {
    Rational term = coefficient;
    for (std::size_t i = 0; i < point.size(); ++i) term *= power(point[i], monomial[i]);
    sum += term;
  }
  return sum / denominator_;
}

void Polynomial::save(WordWriter& out) const {
  numerator_.save(out);
  denominator_.save(out);
}

Polynomial Polynomial::load(WordReader& in) {
  Polynomial result(IntegerPolynomial::load(in));
  result.denominator_ = Integer::load(in);
  return result;
}

}  // namespace htseries::algebra
