#include "algebra/interpolation.hpp"

#include <algorithm>
#include <numeric>

namespace htseries::algebra {
namespace {

void add_points(Monomial& point, std::size_t from, int sum, std::vector<Monomial>& points) {
  if (from + 1 == point.size()) {
    point[from] = sum;
    points.push_back(point);
    return;
  }
  for (point[from] = sum; point[from] >= 0; --point[from]) add_points(point, from + 1, sum - point[from], points);
}

template <class Number, class Transform>
void along_all_lines(std::map<Monomial, Number>& table, const Transform& transform) {
  for (std::size_t axis = 0; axis < table.begin()->first.size(); ++axis) {
    for (const auto& [start, value] : table) {
      if (start[axis] != 0) continue;
      std::vector<Number*> line;
      Monomial point = start;
      for (auto at = table.find(point); at != table.end(); ++point[axis], at = table.find(point)) {
        line.push_back(&at->second);
      }
      transform(line);
    }
  }
}

}  // namespace

std::vector<Monomial> simplex_points(int variables, int degree) {
  if (variables == 0) return {Monomial()};
  std::vector<Monomial> points;
  Monomial point(variables);
  for (int sum = 0; sum <= degree; ++sum) add_points(point, 0, sum, points);
  return points;
}

Monomial homogeneous(const Monomial& point, int degree, int variables) {
  Monomial monomial(variables);
  monomial[0] = degree - std::accumulate(point.begin(), point.end(), 0);
  std::copy(point.begin(), point.end(), monomial.begin() + 1);
  return monomial;
}

void interpolate(std::map<Monomial, Residue>& table, const Modulus& modulus) {
  along_all_lines(table, [&](const std::vector<Residue*>& line) {
    for (std::size_t step = 1; step < line.size(); ++step) {
      const Residue scale = modulus.inverse(static_cast<Residue>(step));
      for (std::size_t i = line.size() - 1; i >= step; --i) {
        *line[i] = modulus.multiply(modulus.subtract(*line[i], *line[i - 1]), scale);
      }
    }
  });
  // From the basis x (x - 1) ... (x - k + 1) to powers, by Horner's rule.
  along_all_lines(table, [&](const std::vector<Residue*>& line) {
    for (std::size_t node = line.size() - 1; node-- > 0;) {
      for (std::size_t i = node; i + 1 < line.size(); ++i) {
        *line[i] = modulus.subtract(*line[i], modulus.multiply(static_cast<Residue>(node), *line[i + 1]));
      }
    }
  });
}

void interpolate(std::map<Monomial, Rational>& table, const std::vector<Rational>& nodes) {
  along_all_lines(table, [&](const std::vector<Rational*>& line) {
    for (std::size_t step = 1; step < line.size(); ++step) {
      for (std::size_t i = line.size() - 1; i >= step; --i)
        *line[i] = (*line[i] - *line[i - 1]) / (nodes[i] - nodes[i - step]);
    }
  });
  along_all_lines(table, [&](const std::vector<Rational*>& line) {
    for (std::size_t node = line.size() - 1; node-- > 0;) {
      for (std::size_t i = node; i + 1 < line.size(); ++i) *line[i] -= nodes[node] * *line[i + 1];
    }
  });
}

}  // namespace htseries::algebra
