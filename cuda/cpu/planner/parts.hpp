// The types of the tables that are generated for each robot, in robot.hpp.
#pragma once

#include <limits>

#include "floats.hpp"
#include "lists.hpp"
#include "runtime/pose.hpp"

namespace torquebench::runtime::planning {

constexpr double unlimited = std::numeric_limits<double>::infinity();

struct Range {
  double lower, upper;
};

/// Entries of another table.
struct Run {
  int first, end;
};

/// How a body's joint moves with q.
struct Drive {
  int entry;
  bool turns;
  float multiplier, offset;
};

/// In a body's frame.
template <class Real>
struct Ball {
  Real centre[3], radius;
};

/// Holds a few spheres of one link.
struct Cluster {
  Ball<float> ball;
  Run spheres;
  int link;
};

/// No centre of a hull is farther than `length` from that body's axis, but for the travel of the slides between.
struct Lever {
  int body;
  float length;
};

/// Holds all the spheres of one body. The world's, if it has one, is the last.
struct Hull {
  Ball<float> ball;
  Run clusters;
  int body;
  /// From its own body to the root.
  Run levers;
  /// How far it can be from the anchor, but for the travel of slides.
  float reach;
};

/// A cluster of a pair's first hull, with those of the second that it is tested against.
struct Row {
  int cluster;
  Run others;
};

struct Pair {
  int hulls[2];
  /// How many of each hull's levers move it and not the other.
  int between[2];
  Run rows;
};

template <class T, int count>
struct Turns {
  // The runtime may write up to a multiple of 16 numbers.
  static constexpr int room = std::is_same_v<T, Floats> ? count + 3 : count + 15;
  T sines[room], cosines[room];

  explicit Turns(const T* angles) {
    if constexpr (std::is_same_v<T, Floats>) sines_and_cosines_of_packs(angles, count, sines, cosines);
    else sines_and_cosines(angles, count, sines, cosines);
  }
};

template <class T>
struct Point {
  T x, y, z;
};

template <class T, class Real>
[[gnu::always_inline]] inline Point<T> placed(const Pose<T>& pose, const Ball<Real>& ball) {
  const auto along = [&](int i) {
    const T* row = pose.rotation[i];
    return pose.translation[i] + row[0] * ball.centre[0] + row[1] * ball.centre[1] + row[2] * ball.centre[2];
  };
  return {along(0), along(1), along(2)};
}

template <class T>
[[gnu::always_inline]] inline T squared_distance(const Point<T>& a, const Point<T>& b) {
  const T x = a.x - b.x, y = a.y - b.y, z = a.z - b.z;
  return x * x + y * y + z * z;
}

}  // namespace torquebench::runtime::planning
