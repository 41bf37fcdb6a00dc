// The two ways to judge distances: at the sampled configurations alone, or with all that lies between neighbours.
#pragma once

#include <algorithm>
#include <cmath>

#include "floats.hpp"

namespace torquebench::runtime::planning {

/// A sphere that is no deeper than this touches, and does not collide. In metres, as are the next two.
constexpr float touching = 1e-6f;
/// How deep a path may go: 1 mm, less room for whoever checks it in turn.
constexpr float deepest_allowed = 0.9e-3f;
/// What a sample must have to spare of that, or else no span would be short enough.
constexpr float least_spare = 0.1e-3f;

struct Allowance {
  /// The most that a distance in floats is off by.
  float rounding;
  /// How far inside a proof lets a sphere seem to be.
  float tolerance = deepest_allowed - rounding;
  /// Added to a radius at a sample. It lets a sphere touch, unless rounding has taken all the tolerance.
  float padding = std::max(-touching - rounding, least_spare - tolerance);

  /// What is farther than this from a sphere plays no part.
  float margin() const { return std::max(padding, 0.0f) + 2 * rounding; }
};

// A judge has these, for squared distances from a centre and for a radius, which for two balls is the sum of theirs:
//   bound(radius)         the square of the distance within which a bounding ball must be opened
//   take(squared, radius) takes the distance of a sphere
//   has_hit()             whether a sphere that it took is in collision

/// Judges the samples alone, with every radius changed by `padding`.
class SampleJudge {
 public:
  explicit SampleJudge(float padding) : padding_(padding), outer_(std::max(padding, 0.0f)) {}

  float bound(float radius) const { return (radius + outer_) * (radius + outer_); }

  void take(Floats squared, float radius) {
    const Floats padded = most(splat(radius) + padding_, Floats{});
    hits_ |= squared <= padded * padded;
  }

  bool has_hit() const { return where(hits_) != 0; }

 private:
  float padding_, outer_;
  Integers hits_{};
};

/// Bounds on how a centre moves during a motion that takes one unit of time.
struct Pace {
  float speed, acceleration;
};

/// Also finds the lanes that are too near something to prove the spans to their neighbours.
///
/// Within a span, a centre's chord is at most l long, and its curve strays at most d from the chord. A ball of radius c
/// about any point of the curve then lies in the union of the two balls of radius sqrt((c + d)^2 + l^2 / 4) about its
/// ends. So where those are free, and c is a sphere's radius less the tolerance, it is never deeper inside than that.
class SpanJudge {
 public:
  SpanJudge(const Allowance& allowance, Pace pace, float span) : samples_(allowance.padding) {
    const float half_chord = pace.speed * span / 2, stray = pace.acceleration * span * span / 8;
    // No point of so short a span is farther from a free sample than the tolerance allows.
    is_settled_ = half_chord <= allowance.tolerance + allowance.padding;
    // Rounding goes into both terms, since the root grows by at least that much only then.
    inner_ = stray - allowance.tolerance;
    least_core_ = stray + allowance.rounding;
    outer_ = least_core_ + std::max(allowance.padding, 0.0f);
    chord_part_ = (half_chord + allowance.rounding) * (half_chord + allowance.rounding);
  }

  float bound(float radius) const { return (radius + outer_) * (radius + outer_) + chord_part_; }

  void take(Floats squared, float radius) {
    samples_.take(squared, radius);
    const Floats core = most(splat(radius) + inner_, splat(least_core_));
    doubts_ |= squared <= core * core + chord_part_;
  }

  bool has_hit() const { return samples_.has_hit(); }
  LaneSet doubts() const { return is_settled_ ? 0 : where(doubts_); }

 private:
  SampleJudge samples_;
  bool is_settled_;
  float inner_, least_core_, outer_, chord_part_;
  Integers doubts_{};
};

}  // namespace torquebench::runtime::planning
