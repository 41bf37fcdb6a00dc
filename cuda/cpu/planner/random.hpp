#pragma once

#include <cstdint>

#include "config.hpp"

namespace torquebench::runtime::planning {

/// SplitMix64. The standard library's distributions differ from one maker to the next.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) { state_ = next(); }

  Config within(const Config& lower, const Config& upper) {
    return joined(lower, upper, [this](Floats low, Floats high) {
      Pack<std::uint64_t, width / 2> bits{};
#pragma GCC unroll 4
      for (int i = 0; i < width / 2; ++i) bits[i] = next();
      const Floats parts = __builtin_convertvector(reinterpret_cast<Integers>(bits) & 0xffffff, Floats) * 0x1p-24f;
      return low + (high - low) * parts;
    });
  }

 private:
  std::uint64_t next() {
    std::uint64_t bits = state_ += 0x9e3779b97f4a7c15;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return bits ^ bits >> 31;
  }

  std::uint64_t state_;
};

}  // namespace torquebench::runtime::planning
