/// @file
/// Obstacles that stand still in the world. They are data, so a new scene needs no compiler.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <vector>

#include "runtime/arrays.hpp"

namespace torquebench {

/// MoveIt's number for each kind of obstacle.
enum class Solid { box = 1, sphere = 2, cylinder = 3 };

/// A scene is an array: the number of obstacles, and then this many numbers for each. They are its Solid, its centre,
/// its orientation x y z w, and three dimensions as the functions of Scene take them, with zeros for those it lacks.
inline constexpr std::size_t obstacle_size = 11;

namespace runtime {

template <class Real>
void check_obstacle(const Real* numbers, std::size_t index) {
  const auto require = [index](bool holds, const char* wanted) {
    if (holds) return;
    char message[128];
    std::snprintf(message, sizeof message, "obstacle %zu of the scene needs %s", index, wanted);
    refuse(message);
  };
  for (std::size_t i = 0; i < obstacle_size; ++i) require(std::isfinite(numbers[i]), "finite numbers");
  require(numbers[0] == 1 || numbers[0] == 2 || numbers[0] == 3, "the kind 1 (box), 2 (sphere) or 3 (cylinder)");
  const Real* const turn = numbers + 4;
  require(std::isnormal(turn[0] * turn[0] + turn[1] * turn[1] + turn[2] * turn[2] + turn[3] * turn[3]),
          "a quaternion that can be scaled to length one");
  require(numbers[8] >= 0 && numbers[9] >= 0 && numbers[10] >= 0, "dimensions that are not negative");
}

/// The size of an array that is only a pointer.
inline constexpr std::size_t unknown_size = static_cast<std::size_t>(-1);

/// Refuses an array that is no scene, and otherwise gives its number of obstacles.
template <class Real>
std::size_t check_scene(const Real* numbers, std::size_t size = unknown_size) {
  if (!numbers || size == 0 || !(numbers[0] >= 0 && numbers[0] <= Real(1e9)) || numbers[0] != std::floor(numbers[0])) {
    refuse("a scene must start with its number of obstacles");
  }
  const auto count = static_cast<std::size_t>(numbers[0]);
  if (size != unknown_size && size != 1 + count * obstacle_size) refuse_size("scene", size, 1 + count * obstacle_size);
  for (std::size_t i = 0; i < count; ++i) check_obstacle(numbers + 1 + i * obstacle_size, i);
  return count;
}

/// The numbers of a Scene or of any other array, checked.
template <class Array>
const ScalarOf<const Array>* scene_numbers(const Array& scene) {
  std::size_t size = unknown_size;
  if constexpr (std::is_array_v<Array>) size = std::extent_v<Array>;
  else if constexpr (!std::is_pointer_v<Array>) size = static_cast<std::size_t>(scene.size());
  if constexpr (HasStrides<const Array>::value) {
    if (size > 0 && !is_plain(scene, size, size)) refuse_layout("scene", size);
  }
  check_scene(data_of(scene), size);
  return data_of(scene);
}

/// As a kernel's input. It serves all problems, and is in double where their scalars are of the caller's own type.
template <class Scalar, class Array>
Strided<const Scalar> scene_port(const Array& scene) {
  using Real = std::conditional_t<std::is_floating_point_v<Scalar>, Scalar, double>;
  static_assert(std::is_same_v<ScalarOf<const Array>, Real>, "the scene must be in float for float, and else in double");
  return {reinterpret_cast<const Scalar*>(scene_numbers(scene)), 0};
}

}  // namespace runtime

/// Builds a scene's array. Each `add_` gives the obstacle's index, or throws std::invalid_argument and adds nothing.
template <class Real = double>
class Scene {
 public:
  using Vector = std::array<Real, 3>;
  /// x y z w, of any length but zero.
  using Quaternion = std::array<Real, 4>;

  /// `sides` are its full lengths.
  int add_box(const Vector& centre, const Vector& sides, const Quaternion& orientation = {0, 0, 0, 1}) {
    return add(Solid::box, centre, orientation, sides);
  }

  int add_sphere(const Vector& centre, Real radius) { return add(Solid::sphere, centre, {0, 0, 0, 1}, {radius, 0, 0}); }

  /// `height` is its full length, along its own z.
  int add_cylinder(const Vector& centre, Real height, Real radius, const Quaternion& orientation = {0, 0, 0, 1}) {
    return add(Solid::cylinder, centre, orientation, {height, radius, 0});
  }

  const Real* data() const { return numbers_.data(); }
  /// Of the array, which is not the number of obstacles.
  std::size_t size() const { return numbers_.size(); }

 private:
  int add(Solid kind, const Vector& at, const Quaternion& turn, const Vector& sizes) {
    const Real code = Real(static_cast<int>(kind));
    const Real numbers[obstacle_size] = {code,    at[0],   at[1],    at[2],    turn[0], turn[1],
                                         turn[2], turn[3], sizes[0], sizes[1], sizes[2]};
    const std::size_t index = numbers_.size() / obstacle_size;
    runtime::check_obstacle(numbers, index);
    numbers_.insert(numbers_.end(), numbers, numbers + obstacle_size);
    numbers_[0] = Real(index + 1);
    return static_cast<int>(index);
  }

  std::vector<Real> numbers_{Real(0)};
};

}  // namespace torquebench
