// From the caller's numbers to a path: checks the ends, searches, and shortens.
#include <memory>
#include <optional>

#include "deepest.hpp"
#include "planner.hpp"
#include "search.hpp"
#include "shorten.hpp"

namespace torquebench::runtime {
namespace planning {
namespace {

/// How far outside a limit a start or goal may be, since files round both.
constexpr double limit_slack = 1e-5;

void check_arguments(const Problem& problem, const PlanSettings& settings) {
  if (!(settings.time_limit > 0)) refuse("the time limit must be above zero");
  if (!(settings.resolution >= 0 && settings.resolution <= 1e6)) refuse("the resolution must be from 0 to 1e6");
  for (int i = 0; i < nq; ++i) {
    if (!(std::abs(problem.start[i]) <= 1e6 && std::abs(problem.goal[i]) <= 1e6)) {
      refuse("the start and goal must be numbers from -1e6 to 1e6");
    }
    if (problem.held[i] && problem.start[i] != problem.goal[i])
      refuse("a joint that is held must have its goal at its start");
  }
}

bool is_outside_limits(const double* q, Plan& plan) {
  for (int i = 0; i < nq; ++i) {
    if (q[i] >= limits[i].lower - limit_slack && q[i] <= limits[i].upper + limit_slack) continue;
    plan.joint = static_cast<Joint>(i);
    return true;
  }
  return false;
}

bool collides(const double* q, const double* scene, Plan& plan) {
  const Collision deepest = deepest_collision(q, scene);
  if (deepest.depth <= double(touching)) return false;
  plan.collision = deepest;
  return true;
}

/// The ends are the caller's own numbers, and no rounding takes another waypoint past a limit or off a held position.
void write_path(const Path& path, const Problem& problem, Plan& plan) {
  plan.path.reserve(static_cast<std::size_t>(path.size()));
  for (const Config& waypoint : path) {
    double* const q = plan.path.emplace_back().data();
    for (int i = 0; i < nq; ++i) {
      q[i] = problem.held[i] ? problem.start[i]
                             : std::min(std::max(double(waypoint[i]), limits[i].lower), limits[i].upper);
    }
  }
  std::copy_n(problem.start, nq, plan.path.front().begin());
  std::copy_n(problem.goal, nq, plan.path.back().begin());
}

/// Where a slide can go farther than is searched at first, the search starts again in ever wider spaces. After the
/// widest it returns to the narrowest, with twice the samples, since either may be the one that holds the path.
struct Attempt {
  int widening = 0;
  double samples = 4096;

  Attempt next(const Space& space) const {
    return space.can_widen && widening < 8 ? Attempt{widening + 1, samples} : Attempt{0, 2 * samples};
  }
};

/// Gives the status where the ends alone decide it.
std::optional<PlanStatus> check_ends(const Problem& problem, Checker& checker, Plan& plan) {
  const Config start = Config::of(problem.start), goal = Config::of(problem.goal);
  if (!checker.may_collide(start, goal)) return {};
  if (collides(problem.start, problem.scene, plan)) return PlanStatus::start_in_collision;
  if (collides(problem.goal, problem.scene, plan)) return PlanStatus::goal_in_collision;
  if (!checker.is_free(start) || !checker.is_free(goal)) return PlanStatus::beyond_precision;
  return {};
}

PlanStatus solve(const Problem& problem, const PlanSettings& settings, Deadline& deadline, Plan& plan) {
  if (is_outside_limits(problem.start, plan)) return PlanStatus::start_outside_limits;
  if (is_outside_limits(problem.goal, plan)) return PlanStatus::goal_outside_limits;
  Space space(problem, 0);
  const auto checker_of_space = [&] {
    return std::make_unique<Checker>(problem.scene, space, settings.resolution, deadline);
  };
  auto checker = checker_of_space();
  if (const auto status = check_ends(problem, *checker, plan)) return *status;

  const Config start = Config::of(problem.start), goal = Config::of(problem.goal);
  Path path;
  if (checker->seems_free(start, goal) && checker->is_free(start, goal)) path = {start, goal};
  const bool has_one_way = std::count(problem.held, problem.held + nq, false) < 2, is_whole = !space.can_widen;
  Random random(settings.seed);
  for (Attempt attempt; path.empty();) {
    if (deadline.has_passed()) return PlanStatus::timed_out;
    if (has_one_way) return PlanStatus::blocked;
    path = Search(start, goal, space, *checker, random).run(is_whole ? unlimited : attempt.samples, deadline);
    if (!path.empty() || is_whole) continue;
    attempt = attempt.next(space);
    space = Space(problem, attempt.widening);
    checker = checker_of_space();
  }

  plan.search_seconds = deadline.elapsed();
  deadline.lift();
  Shortener(path, *checker).run();
  write_path(path, problem, plan);
  plan.shortening_seconds = deadline.elapsed() - plan.search_seconds;
  return PlanStatus::solved;
}

}  // namespace
}  // namespace planning

Plan find_path(const double* start, const double* goal, const double* scene, const PlanSettings& settings) {
  planning::Deadline deadline(settings.time_limit);
  const planning::Problem problem{start, goal, scene, settings.held.data()};
  planning::check_arguments(problem, settings);
  Plan plan;
  plan.status = planning::solve(problem, settings, deadline, plan);
  if (!plan) plan.search_seconds = deadline.elapsed();
  return plan;
}

}  // namespace torquebench::runtime
