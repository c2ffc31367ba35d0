// The gradient-based optimizer (Ahmadianfar, Bozorg-Haddad and Chu 2020) as its authors' program
// runs it, and IGBO (Altbawi et al. 2023), whose equation numbers these are.
//
// An agent moves against the population as the one before left it, so a lane here is a coordinate.
// Coordinate j draws from stream j % kBlock, which gives the same numbers at every width.
#include "algorithms/common/scatter.hpp"
#include "support/text.hpp"

WOLFCORE_LANES_BEGIN
namespace {

struct Settings {
  std::size_t pop_size;
  std::size_t block_size;
  double escape_probability;
  Ramp beta;  // like the next two: the least and the greatest value
  bool improved = false;
  Ramp omega{1, 1};
  Ramp g{0, 1};
};

// The factors that all coordinates of one agent's move share. They are worked out at the start of
// an iteration, with an agent a lane.
namespace factor {
// Of one use of the gradient search rule; see `search`.
enum OfRule : std::uint8_t { reach, z_slope, z_drift, of_z, of_dx, slope, drift, per_rule };
enum Index : std::uint8_t {
  members,  // uniform draws that pick a, b, c, d and the partner of an escape
  partner = members + 4,
  epsilon,
  rule_one,
  rule_two = rule_one + per_rule,
  escapes = rule_two + per_rule,  // this and the next two are 0 or 1
  from_best,
  random_partner,
  of_best,  // this and the rest weigh the terms of an escape
  of_partner,
  of_moves,
  of_members,
  count
};
}  // namespace factor

// Where the factors of an agent, or of neighbouring agents, are kept.
struct Factors {
  double* first;

  WOLFCORE_INLINE double operator[](std::size_t index) const { return first[index * kBlock]; }
  [[nodiscard]] WOLFCORE_INLINE Factors from(std::size_t index) const {
    return {first + index * kBlock};
  }
  WOLFCORE_INLINE void set(std::size_t index, Vec value) const {
    store(first + index * kBlock, value);
  }
  WOLFCORE_INLINE void scale(std::size_t index, Vec by) const {
    set(index, by * load(first + index * kBlock));
  }
};

WOLFCORE_INLINE Vec symmetric(Random& random) { return fma(2.0, random.uniform(), -1.0); }
WOLFCORE_INLINE Vec flag(Mask mask) { return select(mask, 1.0, 0.0); }

// Leaves the normal draws of the two slopes to the caller. IGBO stretches the drift towards the
// best point by `g` (Eq. 38, 39).
WOLFCORE_INLINE void plan_rule(Factors rule, Random& random, Vec rho1, Vec rho2, Ramp g) {
  rule.set(factor::reach, 2.0 * random.uniform());
  rule.set(factor::z_slope, -rho1);
  rule.set(factor::z_drift, fma(g.end - g.start, random.uniform(), g.start) * rho2);
  const Vec p = 0.5 * random.uniform();
  const Vec p_dx = p * random.uniform();
  const Vec q = 0.5 * random.uniform();
  const Vec q_dx = q * random.uniform();
  rule.set(factor::of_z, p - q);
  rule.set(factor::of_dx, p_dx + q_dx);
  rule.set(factor::slope, -rho1);
  rule.set(factor::drift, fma(g.end - g.start, random.uniform(), g.start) * rho2);
}

// What both uses of the rule know of a coordinate.
struct Surroundings {
  Vec x;
  Vec to_best;      // best - a
  Vec to_mean;      // |mean of a, b, c and d - x|
  Vec x_over_span;  // x / (best - worst + epsilon)
  Vec epsilon;
};

// The gradient search rule. y_p - y_q is linear in z + x and dx, so neither point is formed.
WOLFCORE_INLINE Vec search(Factors rule, const Surroundings& at, Vec base, Vec direction, Draw r) {
  const Vec two_dx = r.unit() * abs(fma(rule[factor::reach], at.to_mean, at.to_best));
  const Vec z_plus_x = fma(rule[factor::z_slope] * two_dx, at.x_over_span,
                           fma(rule[factor::z_drift], direction, base + at.x));
  const Vec gap = fma(rule[factor::of_z], z_plus_x, fma(rule[factor::of_dx], two_dx, at.epsilon));
  return fma(rule[factor::slope] * two_dx, at.x / gap, fma(rule[factor::drift], direction, base));
}

class Gbo final : public Algorithm {
 public:
  Gbo(const Settings& settings, const Setup& setup)
      : settings_(settings),
        box_(setup.box),
        streams_(setup.seed, Purpose::wolves, setup.require_points(arrays(), settings.pop_size)),
        coordinate_streams_(setup.seed, Purpose::coordinates, kBlock),
        agents_(settings.pop_size, box_.dim, Layout::rows),
        trials_(agents_),
        factors_(settings.pop_size, factor::count),
        scores_(settings.pop_size),
        best_(padded(box_.dim)),
        worst_(best_) {
    const Points first = scatter(settings.pop_size, box_, streams_);
    for (std::size_t i = 0; i < first.size(); ++i) trials_.set(i, first, i);
  }

  Points& batch() override { return trials_; }
  [[nodiscard]] Points population() const override { return started_ ? agents_ : trials_; }

  void propose(const Progress& progress) override {
    if (next_ == 0)
      begin_iteration(progress.iterations / (progress.rounds(settings_.pop_size) - 1));
    trials_.resize(std::min(settings_.block_size, settings_.pop_size - next_));
    for (std::size_t k = 0; k < trials_.size(); ++k) make_trial(next_ + k, trials_.point(k));
  }

  bool accept(const Score* scores, const Ordering& ordering) override {
    if (!started_) {
      start(scores, ordering);
      return true;
    }
    for (std::size_t k = 0; k < trials_.size() && next_ < settings_.pop_size; ++k, ++next_) {
      if (!ordering.better(scores[k], scores_[next_])) continue;
      scores_[next_] = scores[k];
      std::copy_n(trials_.point(k), box_.dim, agents_.point(next_));
      if (!ordering.better(scores[k], best_score_)) continue;
      best_score_ = scores[k];
      std::copy_n(trials_.point(k), box_.dim, best_.data());
    }
    if (next_ < settings_.pop_size) return false;
    next_ = 0;
    return true;
  }

  void state(Serializer& serializer) override {
    serializer.fields(streams_, coordinate_streams_, agents_, trials_, factors_, scores_, best_,
                      worst_, best_score_, started_, q_, alpha_);
    serializer.bounded(next_, settings_.pop_size - 1);
    serializer.require(agents_.size() == settings_.pop_size);
    // Members are picked by these.
    for (std::size_t i = 0; serializer.restoring() && i < settings_.pop_size; ++i) {
      for (std::size_t k = 0; k <= factor::partner; ++k) {
        serializer.require(factors(i)[k] >= 0 && factors(i)[k] < 1);
      }
    }
  }

 private:
  // Three sets of points, and each agent's factors.
  [[nodiscard]] double arrays() const {
    return static_cast<double>(3 * padded(box_.dim) + factor::count) /
           static_cast<double>(box_.dim);
  }

  void start(const Score* scores, const Ordering& ordering) {
    std::size_t best = 0;
    std::size_t worst = 0;
    for (std::size_t i = 0; i < settings_.pop_size; ++i) {
      agents_.set(i, trials_, i);
      scores_[i] = scores[i];
      if (ordering.better(scores[i], scores[best])) best = i;
      if (ordering.better(scores[worst], scores[i])) worst = i;
    }
    best_score_ = scores[best];
    agents_.get(best, best_.data());
    // The authors' update of the worst point can never fire, so it stays.
    agents_.get(worst, worst_.data());
    started_ = true;
  }

  void begin_iteration(double q) {
    q_ = q;
    const double fade = 1 - q * q * q;
    const double beta = settings_.beta.at(fade * fade);
    alpha_ = std::fabs(beta * math::sin(1.5 * kPi + math::sin(1.5 * kPi * beta)));
    for (std::size_t first = 0; first < padded(settings_.pop_size); first += kWidth) plan(first);
  }

  // Each agent draws from its own stream, in this order and whether or not a draw is used.
  void plan(std::size_t first) {
    Random random(streams_, first);
    const Factors out = factors(first);
    for (std::size_t k = factor::members; k < factor::partner; ++k) out.set(k, random.uniform());
    const Vec rho1 = alpha_ * symmetric(random);
    const Vec rho2 = alpha_ * symmetric(random);
    out.set(factor::epsilon, 0.005 * random.uniform());
    plan_rule(out.from(factor::rule_one), random, rho1, rho2, settings_.g);
    plan_rule(out.from(factor::rule_two), random, rho1, rho2, {0, 1});
    plan_escape(out, random);
    for (const std::size_t rule : {factor::rule_one, factor::rule_two}) {
      out.scale(rule + factor::z_slope, random.normal());
      out.scale(rule + factor::slope, random.normal());
    }
  }

  // The local escaping operator.
  WOLFCORE_INLINE void plan_escape(Factors out, Random& random) const {
    out.set(factor::escapes, flag(random.uniform() < settings_.escape_probability));
    const Vec f1 = symmetric(random);
    const Vec f2 = symmetric(random);
    const Vec push = 0.5 * alpha_ * f2 * symmetric(random);
    const Mask weighted = random.uniform() < 0.5;
    Vec u[] = {2.0 * random.uniform(), random.uniform(), random.uniform()};
    if (settings_.improved) {  // Eq. 35-37
      u[0] = 2 * q_;
      u[1] = u[2] = 1 - q_;
    }
    for (Vec& weight : u) weight = select(weighted, weight, 1.0);
    out.set(factor::from_best, flag(u[0] >= 0.5));
    out.set(factor::random_partner, flag(random.uniform() < 0.5));
    out.set(factor::partner, random.uniform());
    out.set(factor::of_best, f1 * u[0]);
    out.set(factor::of_partner, -f1 * u[1]);
    out.set(factor::of_moves, push * u[2]);
    out.set(factor::of_members, push * u[1]);
  }

  Factors factors(std::size_t agent) { return {factors_.point(agent)}; }

  [[nodiscard]] const double* member(double draw) const {
    return agents_.point(static_cast<std::size_t>(draw * static_cast<double>(settings_.pop_size)));
  }

  // Each coordinate takes three words: the two dx, then ra and rb, then X3's factor and the random
  // point of the escape.
  void make_trial(std::size_t agent, double* trial) {
    const Factors own = factors(agent);
    const double* const position = agents_.point(agent);
    const double* const members[] = {member(own[factor::members]), member(own[factor::members + 1]),
                                     member(own[factor::members + 2]),
                                     member(own[factor::members + 3])};
    const double* const partner = member(own[factor::partner]);
    const bool escapes = own[factor::escapes] != 0;
    const Vec omega = settings_.omega.at((1 - q_) * (1 - q_));  // Eq. 27, 28
    const std::size_t end = padded(box_.dim);

    for (std::size_t lane = 0; lane < kBlock; lane += kWidth) {
      Random random(coordinate_streams_, lane);
      for (std::size_t j = lane; j < end; j += kBlock) {
        const Vec x = load(position + j);
        const Vec a = load(members[0] + j);
        const Vec b = load(members[1] + j);
        const Vec best = load(&best_[j]);
        const Vec sum = (a + b) + (load(members[2] + j) + load(members[3] + j));
        const Vec epsilon = own[factor::epsilon];
        const Surroundings at{x, best - a, abs(fma(sum, -0.25, x)),
                              x / (best - load(&worst_[j]) + epsilon), epsilon};
        const DrawPair sizes = random.pair();
        const Vec x1 = search(own.from(factor::rule_one), at, x, at.to_best, sizes.first);
        const Vec x2 = search(own.from(factor::rule_two), at, best, a - b, sizes.second);
        const DrawPair blend = random.pair();
        const DrawPair extra = random.pair();
        const Vec x3 = fma(alpha_ * extra.first.symmetric(), x1 - x2, x);
        // IGBO: Eq. 29, 30.
        const Vec ra = settings_.improved ? Vec(q_) : blend.first.unit();
        const Vec rb = settings_.improved ? Vec(1 - q_) : blend.second.unit();
        Vec v = fma(omega * ra, fma(rb, x1 - x2, x2), (1.0 - ra) * x3);
        const Vec low = load(&box_.low[j]);
        const Vec high = load(&box_.high[j]);
        if (escapes) {
          const Vec k = select(Vec(own[factor::random_partner]) == 1.0,
                               fma(extra.second.unit(), high - low, low), load(partner + j));
          const Vec leap = fma(own[factor::of_best], best,
                               fma(own[factor::of_partner], k, own[factor::of_members] * (a - b)));
          v = select(Vec(own[factor::from_best]) == 1.0, best, v) +
              fma(own[factor::of_moves], x2 - x1, leap);
        }
        store(trial + j, clip(select(is_nan(v), x, v), low, high));
      }
    }
  }

  Settings settings_;
  const Box& box_;
  Streams streams_;
  Streams coordinate_streams_;
  Points agents_;
  Points trials_;
  Points factors_;
  std::vector<Score> scores_;
  Aligned<double> best_;
  Aligned<double> worst_;
  Score best_score_;
  bool started_ = false;
  double q_ = 0;
  double alpha_ = 0;
  std::size_t next_ = 0;  // the first agent of the next batch
};

Ramp read_interval(ParameterReader& read, const char* name, Ramp fallback) {
  const Ramp interval = read.pair(name, fallback, kNotNegative);
  if (interval.start > interval.end) {
    refuse(name, " is (", interval.start, ", ", interval.end, "), but it must be (min, max)");
  }
  return interval;
}

Settings read_shared(ParameterReader& read) {
  const Settings settings{read.count("pop_size", 50, 1), read.count("block_size", 1, 1),
                          read.real("pr", 0.5, kProbability),
                          read_interval(read, "beta", {0.2, 1.2})};
  if (settings.block_size > settings.pop_size) {
    refuse("block_size is ", settings.block_size, ", above pop_size = ", settings.pop_size);
  }
  return settings;
}

Blueprint gbo_blueprint(const Settings& settings) {
  Blueprint blueprint = blueprint_of<Gbo>(settings);
  // The papers' 1000 iterations follow the first population.
  blueprint.default_iterations = 1001;
  if (settings.block_size == 1) blueprint.parallel_option = "block_size above 1";
  return blueprint;
}

}  // namespace

Blueprint configure_gbo(ParameterReader& read) { return gbo_blueprint(read_shared(read)); }

Blueprint configure_igbo(ParameterReader& read) {
  Settings settings = read_shared(read);
  settings.improved = true;
  settings.omega = read_interval(read, "omega", {0.7, 1.2});
  settings.g = read_interval(read, "g", {1, 10});
  return gbo_blueprint(settings);
}

WOLFCORE_LANES_END
