// The heuristic's baseline: simulated annealing that moves one facility at a time, and rejects a
// move that breaks a link. It does not ask that each facility has its own point.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <numeric>
#include <random>
#include <vector>

namespace {

struct Position {
  double x;
  double y;
};

bool within(Position a, Position b, double limit) {
  return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y) <= limit * limit;
}

}  // namespace

// `linked` is the p by p adjacency matrix. The best positions go to `best`.
extern "C" void anneal(const Position* points, const double* weights, int n, double radius,
                       const bool* linked, int p, double link_range, double seconds,
                       Position* best) {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> uniform;
  std::normal_distribution<double> normal;
  std::vector<Position> at(p, points[random() % n]);
  std::vector<int> covers(n);
  for (int i = 0; i < n; ++i) {
    covers[i] = within(points[i], at[0], radius) ? p : 0;
  }
  const double hot = 0.1 * std::accumulate(weights, weights + n, 0.0) / p;
  double gained = 0;
  double most_gained = -1;
  const auto start = std::chrono::steady_clock::now();
  while (true) {
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    if (elapsed.count() >= seconds) {
      return;
    }
    const auto j = static_cast<int>(random() % p);
    const Position from = uniform(random) < 0.1 ? points[random() % n] : at[j];
    const double step = radius * std::pow(0.01, uniform(random));
    const Position to{from.x + step * normal(random), from.y + step * normal(random)};
    bool in_range = true;
    for (int k = 0; k < p; ++k) {
      in_range = in_range && (!linked[j * p + k] || within(to, at[k], link_range));
    }
    if (!in_range) {
      continue;
    }
    const auto change = [&](int i) {
      return static_cast<int>(within(points[i], to, radius)) -
             static_cast<int>(within(points[i], at[j], radius));
    };
    double gain = 0;
    for (int i = 0; i < n; ++i) {
      if (const int by = change(i); by != 0 && covers[i] == (by > 0 ? 0 : 1)) {
        gain += by * weights[i];
      }
    }
    const double temperature = hot * std::pow(1e-3, elapsed.count() / seconds);
    if (gain >= temperature * std::log(uniform(random))) {
      for (int i = 0; i < n; ++i) {
        covers[i] += change(i);
      }
      at[j] = to;
      gained += gain;
    }
    if (gained > most_gained) {
      most_gained = gained;
      std::ranges::copy(at, best);
    }
  }
}
