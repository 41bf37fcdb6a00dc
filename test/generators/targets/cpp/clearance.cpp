// Prints the clearance of COUNT states, in every way that the library offers. The test defines POSITIONS and SCENE.
#include <arm/any_scalar.hpp>
#include <arm/batch.hpp>
#include <Eigen/Core>
#include <unsupported/Eigen/AutoDiff>

#include <cstdio>
#include <vector>

template <class Real>
static void print(const char* label, const std::vector<Real>& values) {
  std::printf("%s:", label);
  for (const Real value : values) std::printf(" %.17g", static_cast<double>(value));
  std::printf("\n");
}

template <class Real>
static std::vector<Real> in(const std::vector<double>& values) {
  std::vector<Real> converted;
  for (const double value : values) converted.push_back(static_cast<Real>(value));
  return converted;
}

template <class Real>
static void batches(const char* label) {
  std::vector<Real> environment(COUNT), self(COUNT), denvironment(COUNT * arm::nv), dself(COUNT * arm::nv);
  arm::batch::clearance_gradient(COUNT, in<Real>({POSITIONS}), in<Real>({SCENE}), environment, self, denvironment, dself);
  for (const auto& values : {environment, self, denvironment, dself}) print(label, values);
}

int main() {
  batches<float>("float");
  batches<double>("double");

  const std::vector<double> all = {POSITIONS}, q(all.begin(), all.begin() + arm::nq);
  arm::Scene<> scene;
  for (int k = 0; k < 300; ++k) scene.add_sphere({50, 0, double(k)}, 1);
  scene.add_cylinder({0, 0, 2}, 1, 0.5, {1, 0, 0, 1});
  double environment = 0, self = 0;
  arm::clearance(q, scene, environment, self);
  print<double>("one", {environment, self});

  using Dual = Eigen::AutoDiffScalar<Eigen::Matrix<double, arm::nq, 1>>;
  Dual x[arm::nq], nearest[1], own[1];
  for (int i = 0; i < arm::nq; ++i) x[i] = Dual(q[static_cast<std::size_t>(i)], arm::nq, i);
  arm::clearance(x, scene, nearest, own);
  for (const Dual& each : {nearest[0], own[0]}) print<double>("dual", {each.derivatives().begin(), each.derivatives().end()});

  try {
    arm::clearance(q, std::vector<double>{2, 1, 0, 0}, environment, self);
  } catch (const std::invalid_argument& error) {
    std::printf("refused: %s\n", error.what());
  }
}
