// Plans round a wall with two libraries in one program, and on several threads.
#include <cstdio>
#include <gantry/planner.hpp>
#include <lab_slider/planner.hpp>
#include <thread>

template <class Call>
void print_refusal(Call call) {
  try {
    call();
  } catch (const std::invalid_argument& error) {
    std::printf("refused: %s\n", error.what());
  }
}

int main() {
  gantry::Scene scene;
  scene.add_sphere({9, 9, 9}, 1);
  const int wall = scene.add_box({1, -2, 0}, {0, 5, 1});
  const std::vector<double> start{0, 0, 0};
  const double goal[] = {2, 0.1, 7};
  gantry::PlanSettings settings;
  settings.time_limit = 60;

  const gantry::Plan plan = gantry::plan(start, goal, scene, settings);
  for (const auto& q : plan.path) std::printf("waypoint: %.17g %.17g %.17g\n", q[0], q[1], q[2]);

  bool same[3] = {};
  std::vector<std::thread> threads;
  for (bool& result : same) {
    threads.emplace_back(
        [&, to = &result] { *to = gantry::plan(start, goal, scene.data(), settings).path == plan.path; });
  }
  for (std::thread& thread : threads) thread.join();
  std::printf("threads: %d\n", same[0] + same[1] + same[2]);

  const gantry::Plan hit = gantry::plan(start, std::array{0.96, 0.0, 0.0}, scene);
  std::printf("collision: %d %s %d %.3f\n", !hit && hit.status == gantry::PlanStatus::goal_in_collision,
              name(hit.collision.link), hit.collision.obstacle == wall, hit.collision.depth);

  const auto slide = [&](double to) { return lab::slider::plan(std::array{0.0}, &to, scene).status; };
  std::printf("slider: %d %d\n", slide(0.5) == lab::slider::PlanStatus::solved,
              slide(2) == lab::slider::PlanStatus::blocked);

  print_refusal([&] { gantry::plan(std::vector<double>(2), goal, scene); });
  print_refusal([&] { gantry::plan(start, goal, std::vector<double>{1, 2, 3}); });
  print_refusal([&] { scene.add_cylinder({0, 0, 0}, 1, -1); });
  settings.held[q_index(gantry::Joint::y)] = true;
  print_refusal([&] { gantry::plan(start, goal, scene, settings); });
}
