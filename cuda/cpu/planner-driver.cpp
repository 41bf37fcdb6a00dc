// Calls the library's planner for each line of standard input, and answers each with a line of JSON.
// A line has: the seed, the time limit, the resolution, nq, the start, the goal, 1 or 0 for each entry that is held or
// not, and the scene's array.
#include <cstdio>
#include <iostream>
#include <sstream>
#include <string>

#include "planner.hpp"

namespace {

using namespace torquebench;

constexpr const char* statuses[] = {"solved",
                                    "timed_out",
                                    "blocked",
                                    "start_in_collision",
                                    "goal_in_collision",
                                    "start_outside_limits",
                                    "goal_outside_limits",
                                    "beyond_precision"};

struct Request {
  PlanSettings settings;
  std::array<double, nq> start{}, goal{};
  std::vector<double> scene;

  explicit Request(const std::string& line) {
    std::istringstream words(line);
    int size = 0;
    words >> settings.seed >> settings.time_limit >> settings.resolution >> size;
    for (double& entry : start) words >> entry;
    for (double& entry : goal) words >> entry;
    for (bool& entry : settings.held) words >> entry;
    if (!words || size != nq) throw std::invalid_argument("the request is not one for this robot");
    for (double number; words >> number;) scene.push_back(number);
  }
};

void print(const Plan& plan) {
  const auto [link, obstacle, other_link, depth] = plan.collision;
  std::printf(R"({"status":"%s","searchSeconds":%.9f,"shorteningSeconds":%.9f,"joint":%d,)",
              statuses[static_cast<int>(plan.status)], plan.search_seconds, plan.shortening_seconds,
              static_cast<int>(plan.joint));
  std::printf(R"("collision":{"link":%d,"obstacle":%d,"otherLink":%d,"depth":%.17g},"path":[)", static_cast<int>(link),
              obstacle, static_cast<int>(other_link), depth);
  for (const auto& waypoint : plan.path) {
    std::printf(&waypoint == plan.path.data() ? "[" : ",[");
    for (int i = 0; i < nq; ++i) std::printf("%.17g%c", waypoint[i], i + 1 < nq ? ',' : ']');
  }
  std::printf("]}\n");
}

}  // namespace

int main() {
  try {
    for (std::string line; std::getline(std::cin, line);) {
      const Request request(line);
      print(plan(request.start, request.goal, request.scene, request.settings));
    }
  } catch (const std::invalid_argument& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
}
