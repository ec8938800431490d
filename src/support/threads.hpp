#pragma once

#include <exception>

namespace htseries::support {

/// Calls body(0) to body(count - 1) on up to `threads` threads, and passes on an exception.
template <class Body>
void for_each_index(int count, int threads, const Body& body) {
  if (threads == 1 || count < 2) {
    for (int i = 0; i < count; ++i) body(i);
    return;
  }
  std::exception_ptr error;
#pragma omp parallel for schedule(dynamic) num_threads(threads)
  for (int i = 0; i < count; ++i) {
    try {
      body(i);
    } catch (...) {
#pragma omp critical
      error = std::current_exception();
    }
  }
  if (error) std::rethrow_exception(error);
}

}  // namespace htseries::support
