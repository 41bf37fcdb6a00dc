// A value of q in single precision.
#pragma once

#include <cmath>

#include "floats.hpp"
#include "lists.hpp"
#include "model.hpp"

namespace torquebench::runtime::planning {

/// Its entries lie in lanes, with zeros after the last.
struct Config {
  static constexpr int size = (nq + width - 1) / width;
  Floats packs[size] = {};

  float operator[](int entry) const { return packs[entry / width][entry % width]; }
  void set(int entry, float value) { packs[entry / width][entry % width] = value; }

  template <class Real>
  static Config of(const Real* entries) {
    Config config;
    for (int entry = 0; entry < nq; ++entry) config.set(entry, static_cast<float>(entries[entry]));
    return config;
  }
};

using Path = List<Config>;

template <class Join>
[[gnu::always_inline]] inline Config joined(const Config& a, const Config& b, Join join) {
  Config result;
  for (int i = 0; i < Config::size; ++i) result.packs[i] = join(a.packs[i], b.packs[i]);
  return result;
}

inline Config operator-(const Config& a, const Config& b) {
  return joined(a, b, [](Floats x, Floats y) { return x - y; });
}

inline Config operator*(const Config& a, const Config& b) {
  return joined(a, b, [](Floats x, Floats y) { return x * y; });
}

inline Config between(const Config& from, const Config& to, float part) {
  return joined(from, to, [part](Floats x, Floats y) { return x + (y - x) * part; });
}

inline float squared_length(const Config& a) {
  Floats sum = a.packs[0] * a.packs[0];
  for (int i = 1; i < Config::size; ++i) sum += a.packs[i] * a.packs[i];
  return sum_of_lanes(sum);
}

inline float distance(const Config& a, const Config& b) { return std::sqrt(squared_length(a - b)); }

}  // namespace torquebench::runtime::planning
