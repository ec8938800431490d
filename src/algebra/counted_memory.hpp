#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <vector>

namespace htseries::algebra {

/// The bytes in all matrices of this process. A short trial's peak tells what a long run will need.
class MatrixMemory {
 public:
  static void add(std::int64_t bytes) {
    const std::int64_t now = held_.fetch_add(bytes, std::memory_order_relaxed) + bytes;
    if (now > peak_.load(std::memory_order_relaxed)) peak_.store(now, std::memory_order_relaxed);
  }

  static double held() { return static_cast<double>(held_.load(std::memory_order_relaxed)); }

  /// The peak since the last call.
  static double take_peak() { return static_cast<double>(peak_.exchange(held_)); }

 private:
  static inline std::atomic<std::int64_t> held_{0};
  static inline std::atomic<std::int64_t> peak_{0};
};

template <class T>
struct CountingAllocator {
  using value_type = T;

  CountingAllocator() = default;
  template <class Other>
  explicit CountingAllocator(const CountingAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) {
    T* place = std::allocator<T>().allocate(count);
    MatrixMemory::add(static_cast<std::int64_t>(count * sizeof(T)));
    return place;
  }
  void deallocate(T* place, std::size_t count) {
    MatrixMemory::add(-static_cast<std::int64_t>(count * sizeof(T)));
    std::allocator<T>().deallocate(place, count);
  }

  /// Leaves new entries unset: a vector of this allocator would set them one by one, where memset is far faster.
  void construct(T* /*place*/) {}
  bool operator==(const CountingAllocator& other) const = default;
};

using MatrixEntries = std::vector<std::uint32_t, CountingAllocator<std::uint32_t>>;

}  // namespace htseries::algebra
