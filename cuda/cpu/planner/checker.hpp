// Tests straight motions in q, with configurations along them in the lanes.
#pragma once

#include <cstdint>

#include "deadline.hpp"
#include "paces.hpp"
#include "posture.hpp"

namespace torquebench::runtime::planning {

class Checker {
 public:
  Checker(const double* scene, const Space& space, double resolution, Deadline& deadline)
      : allowance_{space.rounding},
        resolution_(resolution),
        obstacles_(scene, double(space.reach + allowance_.margin()), double(space.rounding)),
        deadline_(deadline) {
    for (int i = 0; i < hull_count; ++i) {
      if (hulls[i].body >= 0 && obstacles_.nearest <= space.reaches[i] + allowance_.margin())
        exposed_[exposed_count_++] = i;
    }
  }

  /// False only where both are surely free. Nothing else tests what is welded to the world against the scene.
  bool may_collide(const Config& a, const Config& b) {
    SampleJudge judge(allowance_.margin());
    posture_.move(a, b - a, least(lane_numbers, splat(1)));
    return (hulls[hull_count - 1].body < 0 && posture_.hits(hull_count - 1, obstacles_, judge)) || hits(judge);
  }

  bool is_free(const Config& q) { return are_free(q, Config{}, Floats{}); }

  /// One sample to a lane, spread evenly up to `to`. It finds most collisions, and promises nothing.
  bool seems_free(const Config& from, const Config& to) {
    return are_free(from, to - from, (lane_numbers + 1) * (1.0f / width));
  }

  /// Keeps the promise of the settings. It is false once the deadline has passed.
  bool is_free(const Config& from, const Config& to) {
    return resolution_ > 0 ? is_sampled_free(from, to) : is_proved_free(from, to);
  }

 private:
  /// Hulls and then pairs, by their numbers modulo 64.
  using Tests = std::uint64_t;
  static constexpr Tests bit(int test) { return Tests{1} << (test % 64); }

  bool hits(SampleJudge& judge) const {
    for (int i = 0; i < exposed_count_; ++i) {
      if (posture_.hits(exposed_[i], obstacles_, judge)) return true;
    }
#pragma GCC unroll 16
    for (const Pair& pair : pairs) {
      if (posture_.hits(pair, judge)) return true;
    }
    return false;
  }

  bool are_free(const Config& from, const Config& change, Floats parts) {
    SampleJudge judge(allowance_.padding);
    posture_.move(from, change, parts);
    return !hits(judge);
  }

  bool is_sampled_free(const Config& from, const Config& to) {
    const double rounds = std::max(1.0, std::ceil(double(distance(from, to)) * resolution_ / width));
    for (double round = 0; round < rounds; ++round) {
      const Floats parts = (lane_numbers + static_cast<float>(1 - round / rounds)) * (1.0f / width);
      if (deadline_.is_over() || !are_free(from, to - from, parts)) return false;
    }
    return true;
  }

  bool is_proved_free(const Config& from, const Config& to) {
    paces_.measure(from, to);
    // In a span, no hull goes farther than its own size, or a twentieth of its reach. Longer ones are seldom proved.
    float spans = 0;
    for (const Hull& hull : hulls) {
      spans = std::max(spans, paces_.of(hull).speed / std::max({hull.ball.radius, hull.reach / 20, deepest_allowed}));
    }
    const double pieces = std::max(1.0, std::ceil(static_cast<double>(spans) / (width - 1)));
    const Config change = to - from;
    for (double piece = 0; piece < pieces; ++piece) {
      if (!proves(from, change, piece / pieces, (piece + 1) / pieces, ~Tests{0})) return false;
    }
    return true;
  }

  /// Takes the spans between the lanes from `first` to `last`, and those left in doubt again, shorter and with only
  /// the tests that raised it.
  bool proves(const Config& from, const Config& change, double first, double last, Tests tests) {
    if (deadline_.is_over()) return false;
    const double span = (last - first) / (width - 1);
    posture_.move(from, change, static_cast<float>(first) + lane_numbers * static_cast<float>(span));
    LaneSet doubts = 0;
    Tests doubters = 0;
    const auto judge_of = [&](Pace pace) { return SpanJudge(allowance_, pace, static_cast<float>(span)); };
    const auto note = [&](int test, const SpanJudge& judge) {
      doubts |= judge.doubts();
      doubters |= judge.doubts() ? bit(test) : 0;
    };
    for (int i = 0; i < exposed_count_; ++i) {
      const int hull = exposed_[i];
      if (!(tests & bit(hull))) continue;
      SpanJudge judge = judge_of(paces_.of(hulls[hull]));
      if (posture_.hits(hull, obstacles_, judge)) return false;
      note(hull, judge);
    }
#pragma GCC unroll 16
    for (int i = 0; i < pair_count; ++i) {
      if (!(tests & bit(hull_count + i))) continue;
      SpanJudge judge = judge_of(paces_.of(pairs[i]));
      if (posture_.hits(pairs[i], judge)) return false;
      note(hull_count + i, judge);
    }

    for (LaneSet spans = (doubts | doubts >> 1) & all_lanes >> 1; spans;) {
      const int start = first_of(spans), count = std::min(first_of(~(spans >> start)), width / 2);
      if (!proves(from, change, first + start * span, first + (start + count) * span, doubters)) return false;
      spans &= ~0u << (start + count);
    }
    return true;
  }

  Allowance allowance_;
  double resolution_;
  Obstacles obstacles_;
  Deadline& deadline_;
  /// The hulls that move and can reach an obstacle.
  int exposed_[hull_count], exposed_count_ = 0;
  Posture posture_;
  Paces paces_;
};

}  // namespace torquebench::runtime::planning
