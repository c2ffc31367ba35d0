// The gradient-based optimizer (Ahmadianfar, Bozorg-Haddad and Chu 2020) as its authors' program
// runs it, and IGBO (Altbawi et al. 2023), whose equation numbers these are.
//
// An agent moves against the population as the one before left it, so a lane here is a coordinate.
// Coordinate j draws from stream j % kBlock, which gives the same numbers at every width.
#include "algorithms/common/scatter.hpp"
#include "random/block_draws.hpp"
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

// Each coordinate takes three words: the two dx, then ra and rb, then X3's factor and the random
// point of the escape.
enum Word : std::uint8_t { sizes, blend, extra, words_a_coordinate };

// A trial is made in several short passes over a stretch of its coordinates, since the processor
// cannot overlap the long chains of one pass. This is what the passes hand on.
struct Stretch {
  static constexpr std::size_t kLength = BlockDraws::kCapacity / words_a_coordinate * kBlock;

  BlockDraws draws;
  alignas(8 * kBlock) double to_best[kLength];  // best - a
  double a_to_b[kLength];                       // a - b
  double to_mean[kLength];                      // |mean of a, b, c and d - x|
  double x_over_span[kLength];                  // x / (best - worst + epsilon)
  double x1[kLength];
  double x2[kLength];
  std::size_t first;
  std::size_t length;

  [[nodiscard]] WOLFCORE_INLINE DrawPair pair(std::size_t j, Word word) const {
    return draws.pair(words_a_coordinate * (j - j % kBlock) + word * kBlock + j % kBlock);
  }
};

// The gradient search rule. y_p - y_q is linear in z + x and dx, so neither point is formed.
template <Draw DrawPair::* kDraw>
WOLFCORE_INLINE void search(Factors rule, Vec epsilon, const Stretch& at, const double* position,
                            const double* bases, const double* directions, double* out) {
  const Vec reach = rule[factor::reach];
  const Vec z_slope = rule[factor::z_slope];
  const Vec z_drift = rule[factor::z_drift];
  const Vec of_z = rule[factor::of_z];
  const Vec of_dx = rule[factor::of_dx];
  const Vec slope = rule[factor::slope];
  const Vec drift = rule[factor::drift];
  for (std::size_t j = 0, end = at.length; j < end; j += kWidth) {
    const Vec x = load(position + j);
    const Vec base = load(bases + j);
    const Vec direction = load(directions + j);
    const Vec two_dx = (at.pair(j, sizes).*kDraw).unit() *
                       abs(fma(reach, load(at.to_mean + j), load(at.to_best + j)));
    const Vec z_plus_x =
        fma(z_slope * two_dx, load(at.x_over_span + j), fma(z_drift, direction, base + x));
    const Vec gap = fma(of_z, z_plus_x, fma(of_dx, two_dx, epsilon));
    store(out + j, fma(slope * two_dx, x / gap, fma(drift, direction, base)));
  }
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

  void make_trial(std::size_t agent, double* trial) {
    const Factors own = factors(agent);
    const Vec epsilon = own[factor::epsilon];
    Stretch at;
    for (at.first = 0; at.first < box_.dim; at.first += Stretch::kLength) {
      at.length = std::min(Stretch::kLength, box_.dim - at.first);
      at.draws.draw(coordinate_streams_, {0, kBlock},
                    words_a_coordinate * padded(at.length) / kBlock);
      const double* const x = agents_.point(agent) + at.first;
      survey(own, x, at);
      search<&DrawPair::first>(own.from(factor::rule_one), epsilon, at, x, x, at.to_best, at.x1);
      search<&DrawPair::second>(own.from(factor::rule_two), epsilon, at, x, &best_[at.first],
                                at.a_to_b, at.x2);
      double* const out = trial + at.first;
      const bool escapes = own[factor::escapes] != 0;
      if (!escapes || own[factor::from_best] != 1) combine(at, x, out);
      if (escapes) escape(own, at, out);
      const double* const low = &box_.low[at.first];
      const double* const high = &box_.high[at.first];
      for (std::size_t j = 0, end = at.length; j < end; j += kWidth) {
        const Vec v = load(out + j);
        store(out + j, clip(select(is_nan(v), load(x + j), v), load(low + j), load(high + j)));
      }
    }
  }

  // Works out what both uses of the rule know of each coordinate.
  WOLFCORE_INLINE void survey(Factors own, const double* position, Stretch& at) const {
    const double* members[4];
    for (std::size_t k = 0; k < 4; ++k) members[k] = member(own[factor::members + k]) + at.first;
    const double* const bests = &best_[at.first];
    const double* const worsts = &worst_[at.first];
    const Vec epsilon = own[factor::epsilon];
    for (std::size_t j = 0, end = at.length; j < end; j += kWidth) {
      const Vec x = load(position + j);
      const Vec a = load(members[0] + j);
      const Vec b = load(members[1] + j);
      const Vec best = load(bests + j);
      const Vec sum = (a + b) + (load(members[2] + j) + load(members[3] + j));
      store(at.x_over_span + j, x / (best - load(worsts + j) + epsilon));
      store(at.to_best + j, best - a);
      store(at.a_to_b + j, a - b);
      store(at.to_mean + j, abs(fma(sum, -0.25, x)));
    }
  }

  // The blend of X1, X2 and X3.
  WOLFCORE_INLINE void combine(const Stretch& at, const double* position, double* out) const {
    const Vec omega = settings_.omega.at((1 - q_) * (1 - q_));  // Eq. 27, 28
    const Vec alpha = alpha_;
    const double q = q_;
    const bool improved = settings_.improved;
    for (std::size_t j = 0, end = at.length; j < end; j += kWidth) {
      const Vec x2 = load(at.x2 + j);
      const Vec gap = load(at.x1 + j) - x2;
      const Vec x3 = fma(alpha * at.pair(j, extra).first.symmetric(), gap, load(position + j));
      // IGBO: Eq. 29, 30.
      const Vec ra = improved ? Vec(q) : at.pair(j, blend).first.unit();
      const Vec rb = improved ? Vec(1 - q) : at.pair(j, blend).second.unit();
      store(out + j, fma(omega * ra, fma(rb, gap, x2), (1.0 - ra) * x3));
    }
  }

  // Leaps from the best point, or from the blend in `out`.
  WOLFCORE_INLINE void escape(Factors own, const Stretch& at, double* out) const {
    const double* const best = &best_[at.first];
    const double* const start = own[factor::from_best] == 1 ? best : out;
    const double* const partner = member(own[factor::partner]) + at.first;
    const double* const low = &box_.low[at.first];
    const double* const high = &box_.high[at.first];
    const bool random_partner = own[factor::random_partner] == 1;
    const Vec of_best = own[factor::of_best];
    const Vec of_partner = own[factor::of_partner];
    const Vec of_members = own[factor::of_members];
    const Vec of_moves = own[factor::of_moves];
    for (std::size_t j = 0, end = at.length; j < end; j += kWidth) {
      const Vec k = random_partner ? fma(at.pair(j, extra).second.unit(),
                                         load(high + j) - load(low + j), load(low + j))
                                   : load(partner + j);
      const Vec leap =
          fma(of_best, load(best + j), fma(of_partner, k, of_members * load(at.a_to_b + j)));
      store(out + j, load(start + j) + fma(of_moves, load(at.x2 + j) - load(at.x1 + j), leap));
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
