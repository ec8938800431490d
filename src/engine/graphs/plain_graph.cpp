#include "engine/graphs/plain_graph.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/graphs/graphs.hpp"

// Last, since it defines many short macros. It is written for C, whose keyword for thread-local storage C++ lacks.
#define _Thread_local thread_local
#include <nauty.h>

namespace htseries::engine::graphs {

std::string nauty_version() { return NAUTYVERSION; }

double PlainGraph::sort_by_nauty(List<int>& labels) const {
  const int count = size();
  const int words = SETWORDSNEEDED(count);
  List<setword> rows(count * words, 0);
  for (const auto& [a, b] : joints) {
    rows[a * words + b / WORDSIZE] |= ::BITT[b % WORDSIZE];
    rows[b * words + a / WORDSIZE] |= ::BITT[a % WORDSIZE];
  }
  List<int> continues(count, 0);
  List<int> orbits(count);
  labels.resize(count);
  std::iota(labels.begin(), labels.end(), 0);
  std::sort(labels.begin(), labels.end(), [&](int a, int b) { return colours[a] < colours[b]; });
  for (int i = 0; i + 1 < count; ++i) continues[i] = colours[labels[i]] == colours[labels[i + 1]] ? 1 : 0;

  DEFAULTOPTIONS_GRAPH(options);
  options.getcanon = TRUE;
  options.defaultptn = FALSE;
  statsblk statistics;
  auto relabelled = rows;
  densenauty(rows.data(), labels.data(), continues.data(), orbits.data(), &options, &statistics, words, count,
             relabelled.data());
  return statistics.grpsize1 * std::pow(10.0, statistics.grpsize2);
}

}  // namespace htseries::engine::graphs
