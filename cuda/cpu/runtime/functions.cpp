// Sine and cosine on lanes.
#include <cmath>
#include <iterator>

#include "lanes.hpp"

#if defined(__FAST_MATH__)
#error "Fast maths would undo the reduction of angles. Build this file with -fno-fast-math."
#endif

namespace torquebench::runtime {
namespace {

// `quarter_turn` is pi/2 in parts. Products of all but the last with a count of quarter turns are exact up to `limit`.
// The polynomials are Chebyshev fits in r^2 on |r| <= pi/4, of (sin r - r) / r^3 and (cos r - 1 + r^2/2) / r^4.
template <class Real>
struct Figures;

template <>
struct Figures<double> {
  static constexpr double limit = 1.5e6;
  static constexpr double rounder = 0x1.8p52;
  static constexpr double quarter_turn[] = {0x1.921fb544p+0, 0x1.0b4611a626331p-34};
  static constexpr double sine[] = {1.5915309183057724e-10,  -2.505109230843131e-08, 2.7557315910939e-06,
                                    -0.00019841269836385435, 0.0083333333333307,     -0.16666666666666666};
  static constexpr double cosine[] = {-1.1380868171449771e-11, 2.0876121534608454e-09, -2.7557317151858866e-07,
                                      2.480158729853226e-05,   -0.0013888888888887241, 0.041666666666666664};
};

template <>
struct Figures<float> {
  static constexpr float limit = 3.2e4f;
  static constexpr float rounder = 0x1.8p23f;
  static constexpr float quarter_turn[] = {0x1.92p+0f, 0x1.fcp-12f, -0x1.5777a6p-21f};
  static constexpr float sine[] = {-0.00019582831f, 0.00833272468f, -0.166666642f};
  static constexpr float cosine[] = {2.4542871e-05f, -0.00138882792f, 0.0416666642f};
};

#define TORQUEBENCH_EACH(i, count) _Pragma("GCC unroll 8") for (std::size_t i = 0; i < count; ++i)

/// Takes several vectors step by step together, since each step waits for the one before.
template <class Real, std::size_t n>
[[gnu::always_inline]] inline void within_limit(const Lanes<Real> (&angle)[n], Lanes<Real> (&sine)[n],
                                                Lanes<Real> (&cosine)[n]) {
  using F = Figures<Real>;
  constexpr std::size_t terms = std::size(F::sine), parts = std::size(F::quarter_turn);
  Lanes<Real> shifted[n], r[n], z[n];
  // Adding `rounder` rounds to a whole number, and leaves that number in the lowest bits.
  TORQUEBENCH_EACH(i, n) shifted[i] = angle[i] * static_cast<Real>(0.63661977236758134) + F::rounder;
  TORQUEBENCH_EACH(i, n) r[i] = angle[i];
  TORQUEBENCH_EACH(k, parts) TORQUEBENCH_EACH(i, n) r[i] -= (shifted[i] - F::rounder) * F::quarter_turn[k];
  TORQUEBENCH_EACH(i, n) z[i] = r[i] * r[i];

  TORQUEBENCH_EACH(i, n) sine[i] = F::sine[0] - Lanes<Real>{}, cosine[i] = F::cosine[0] - Lanes<Real>{};
  TORQUEBENCH_EACH(k, terms - 1) {
    TORQUEBENCH_EACH(i, n) cosine[i] = cosine[i] * z[i] + F::cosine[k + 1];
    TORQUEBENCH_EACH(i, n) sine[i] = sine[i] * z[i] + F::sine[k + 1];
  }
  TORQUEBENCH_EACH(i, n) sine[i] = r[i] + r[i] * z[i] * sine[i];
  TORQUEBENCH_EACH(i, n) cosine[i] = Real(1) + z[i] * (z[i] * cosine[i] - Real(0.5));

  constexpr int sign_bit = 8 * sizeof(Real) - 1;
  TORQUEBENCH_EACH(i, n) {
    const Bits<Real> quadrant = same_bits<Bits<Real>>(shifted[i]);
    const Bits<Real> odd = quadrant << sign_bit, half_turn = (quadrant & 2) << (sign_bit - 1);
    const Lanes<Real> first = by_sign<Real>(odd, cosine[i], sine[i]), second = by_sign<Real>(odd, sine[i], cosine[i]);
    sine[i] = same_bits<Lanes<Real>>(same_bits<Bits<Real>>(first) ^ half_turn);
    cosine[i] = same_bits<Lanes<Real>>(same_bits<Bits<Real>>(second) ^ (half_turn ^ odd));
  }
}

/// The sign bit is set in the lanes that are too large for `within_limit`.
template <class Real>
[[gnu::always_inline]] inline Bits<Real> margin(Lanes<Real> angle) {
  return same_bits<Bits<Real>>(Figures<Real>::limit * Figures<Real>::limit - angle * angle);
}

/// Redoes only the large angles, so that a problem's result does not depend on its neighbours.
template <class Real>
[[gnu::noinline, gnu::cold]] void redo_large(const Real* angles, int count, Real* sines, Real* cosines) {
  for (int i = 0; i < count; ++i) {
    if (std::abs(angles[i]) <= Figures<Real>::limit) continue;
    sines[i] = std::sin(angles[i]);
    cosines[i] = std::cos(angles[i]);
  }
}

/// Takes `n` vectors from entry `at` on, but the last of them from `last` on. Returns their margins.
template <class Real, std::size_t n>
[[gnu::always_inline]] inline Bits<Real> of_some(const Real* angles, int at, int last, Real* sines, Real* cosines) {
  int start[n];
  Lanes<Real> angle[n], sine[n], cosine[n];
  Bits<Real> margins{};
  TORQUEBENCH_EACH(i, n) start[i] = i + 1 < n ? at + int(i) * lane_count<Real> : last;
  TORQUEBENCH_EACH(i, n) angle[i] = load(angles + start[i]), margins |= margin<Real>(angle[i]);
  within_limit<Real>(angle, sine, cosine);
  TORQUEBENCH_EACH(i, n) store(sines + start[i], sine[i]), store(cosines + start[i], cosine[i]);
  return margins;
}

template <class Real>
[[gnu::always_inline]] inline void of_many(const Real* angles, int count, Real* sines, Real* cosines) {
  constexpr int width = lane_count<Real>;
  Bits<Real> margins{};
  if (count < width) {
    Lanes<Real> angle[] = {load_masked(Lanes<Real>{}, (1u << count) - 1, angles)}, sine[1], cosine[1];
    within_limit<Real>(angle, sine, cosine);
    store(sines, sine[0]);
    store(cosines, cosine[0]);
    margins = margin<Real>(angle[0]);
  } else {
    // The last vector ends with the angles, and may overlap the one before.
    int at = 0;
    for (; count - at > 4 * width; at += 3 * width) {
      margins |= of_some<Real, 3>(angles, at, at + 2 * width, sines, cosines);
    }
    const int left = count - at, last = count - width;
    if (left > 3 * width) margins |= of_some<Real, 4>(angles, at, last, sines, cosines);
    else if (left > 2 * width) margins |= of_some<Real, 3>(angles, at, last, sines, cosines);
    else if (left > width) margins |= of_some<Real, 2>(angles, at, last, sines, cosines);
    else margins |= of_some<Real, 1>(angles, at, last, sines, cosines);
  }
  if (any_sign<Real>(margins)) redo_large(angles, count, sines, cosines);
}

template <class Real>
void of_lanes(const Lanes<Real>* angles, int count, Lanes<Real>* sines, Lanes<Real>* cosines) {
  of_many(reinterpret_cast<const Real*>(angles), count * lane_count<Real>, reinterpret_cast<Real*>(sines),
          reinterpret_cast<Real*>(cosines));
}

}  // namespace

void sines_and_cosines(const float* angles, int count, float* sines, float* cosines) {
  of_many(angles, count, sines, cosines);
}

void sines_and_cosines(const double* angles, int count, double* sines, double* cosines) {
  of_many(angles, count, sines, cosines);
}

void sines_and_cosines(const Lanes<float>* angles, int count, Lanes<float>* sines, Lanes<float>* cosines) {
  of_lanes<float>(angles, count, sines, cosines);
}

void sines_and_cosines(const Lanes<double>* angles, int count, Lanes<double>* sines, Lanes<double>* cosines) {
  of_lanes<double>(angles, count, sines, cosines);
}

}  // namespace torquebench::runtime
