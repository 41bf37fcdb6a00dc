// The planner's lanes, each of which holds one configuration of a motion.
#pragma once

#include "runtime/kernel.hpp"

#if defined(__AVX__)
#include <immintrin.h>
#elif defined(__SSE2__)
#include <emmintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

namespace torquebench::runtime::planning {

constexpr int width = lane_count<float> < 8 ? lane_count<float> : 8;
using Floats = Pack<float, width>;
using Integers = Pack<int, width>;

/// A bit for each lane.
using LaneSet = unsigned;
constexpr LaneSet all_lanes = (1u << width) - 1;

inline Floats splat(float value) { return value - Floats{}; }
inline Floats magnitude(Floats x) { return reinterpret_cast<Floats>(reinterpret_cast<Integers>(x) & 0x7fffffff); }

#if defined(__AVX__)

constexpr Floats lane_numbers = {0, 1, 2, 3, 4, 5, 6, 7};
inline Floats least(Floats a, Floats b) { return _mm256_min_ps(a, b); }
inline Floats most(Floats a, Floats b) { return _mm256_max_ps(a, b); }
inline Floats root(Floats x) { return _mm256_sqrt_ps(x); }
inline LaneSet where(Integers holds) {
  return static_cast<LaneSet>(_mm256_movemask_ps(reinterpret_cast<__m256>(holds)));
}

/// Joins all lanes, and leaves the result in each.
template <class Join>
inline Floats across(Floats x, Join join) {
  x = join(x, Permutation<1, 0, 3, 2, 5, 4, 7, 6>{} * x);
  x = join(x, Permutation<2, 3, 0, 1, 6, 7, 4, 5>{} * x);
  return join(x, Permutation<4, 5, 6, 7, 0, 1, 2, 3>{} * x);
}

#else

constexpr Floats lane_numbers = {0, 1, 2, 3};

#if defined(__SSE2__)
inline Floats least(Floats a, Floats b) { return _mm_min_ps(a, b); }
inline Floats most(Floats a, Floats b) { return _mm_max_ps(a, b); }
inline Floats root(Floats x) { return _mm_sqrt_ps(x); }
inline LaneSet where(Integers holds) { return static_cast<LaneSet>(_mm_movemask_ps(reinterpret_cast<__m128>(holds))); }
#elif defined(__aarch64__)
inline Floats least(Floats a, Floats b) { return vminq_f32(a, b); }
inline Floats most(Floats a, Floats b) { return vmaxq_f32(a, b); }
inline Floats root(Floats x) { return vsqrtq_f32(x); }
inline LaneSet where(Integers holds) { return static_cast<LaneSet>(vaddvq_s32(holds & Integers{1, 2, 4, 8})); }
#else
inline Floats least(Floats a, Floats b) { return a < b ? a : b; }
inline Floats most(Floats a, Floats b) { return a > b ? a : b; }
inline Floats root(Floats x) { return square_roots(x); }
inline LaneSet where(Integers holds) {
  return static_cast<LaneSet>((holds[0] & 1) | (holds[1] & 2) | (holds[2] & 4) | (holds[3] & 8));
}
#endif

template <class Join>
inline Floats across(Floats x, Join join) {
  x = join(x, Permutation<1, 0, 3, 2>{} * x);
  return join(x, Permutation<2, 3, 0, 1>{} * x);
}

#endif

inline Floats least_lane(Floats x) {
  return across(x, [](Floats a, Floats b) { return least(a, b); });
}
inline Floats greatest_lane(Floats x) {
  return across(x, [](Floats a, Floats b) { return most(a, b); });
}
inline float sum_of_lanes(Floats x) {
  return across(x, [](Floats a, Floats b) { return a + b; })[0];
}
inline int first_of(LaneSet lanes) { return __builtin_ctz(lanes); }

}  // namespace torquebench::runtime::planning
