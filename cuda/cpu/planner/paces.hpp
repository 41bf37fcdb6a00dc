// Bounds on the speed and acceleration of the spheres' centres along a straight line in q.
#pragma once

#include "judges.hpp"
#include "space.hpp"

namespace torquebench::runtime::planning {

class Paces {
 public:
  /// Joint j gives a centre a speed v_j of at most its own rate times its lever. Its turning at the rate w_j bends that
  /// speed, and turns those of the joints beyond it, which adds at most w_j (v_j + 2 sum v_beyond) of acceleration.
  void measure(const Config& from, const Config& to) {
#pragma GCC unroll 16
    for (const Hull& hull : hulls) {
      Pace pace{0, 0};
      float travel = 0;
#pragma GCC unroll 16
      for (int i = hull.levers.first; i < hull.levers.end; ++i) {
        const Drive& drive = drives[levers[i].body];
        const float rate = std::abs(drive.multiplier * (to[drive.entry] - from[drive.entry]));
        if (drive.turns) {
          const float own = rate * (levers[i].length + travel);
          pace = {pace.speed + own, pace.acceleration + rate * (own + 2 * pace.speed)};
        } else {
          pace.speed += rate;
          travel += farthest(drive, from[drive.entry], to[drive.entry]);
        }
        through_[i] = pace;
      }
    }
  }

  Pace of(const Hull& hull) const { return of(hull, hull.levers.end - hull.levers.first); }

  /// Of the difference of two centres, in the frame of the last body that carries both.
  Pace of(const Pair& pair) const {
    const Pace a = of(hulls[pair.hulls[0]], pair.between[0]), b = of(hulls[pair.hulls[1]], pair.between[1]);
    return {a.speed + b.speed, a.acceleration + b.acceleration};
  }

 private:
  Pace of(const Hull& hull, int joints) const {
    return joints > 0 ? through_[hull.levers.first + joints - 1] : Pace{0, 0};
  }

  /// For each lever, what its joint and those beyond it do to its hull.
  Pace through_[levers.size() + 1];
};

}  // namespace torquebench::runtime::planning
