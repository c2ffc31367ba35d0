// The adaptive grey wolf optimizer and its three-point form, AGWO-delta (Meidani et al. 2022), as
// their authors' code runs them.
#include "algorithms/wolves/grey_wolf_base.hpp"
#include "support/mean.hpp"
#include "support/text.hpp"

WOLFCORE_LANES_BEGIN
namespace {

struct Settings {
  std::size_t pop_size;
  bool three_point;
  double epsilon;
  double gamma;
  std::size_t window;
  double delta;
  double smoothing;
};

// The pack's means in the last few rounds, oldest first. Numbers that are not finite take no part.
class Window {
 public:
  explicit Window(std::size_t length) : means_(length, kNaN) {}

  void push(double mean) {
    std::copy(means_.begin() + 1, means_.end(), means_.begin());
    means_.back() = mean;
  }

  // Eq. 4. Differences are averaged, so that equal means count as a stall whatever their size.
  [[nodiscard]] bool stalled(double epsilon) const {
    FiniteMean gain;
    for (const double mean : means_) gain.add(mean - means_.back());
    return gain.value() <= epsilon;
  }

  void state(Serializer& serializer) { serializer.fields(means_); }

 private:
  std::vector<double> means_;
};

class Agwo final : public GreyWolfBase {
 public:
  Agwo(const Settings& settings, const Setup& setup)
      : GreyWolfBase(settings.pop_size, LeaderRule::demote, setup),
        settings_(settings),
        values_(settings.window),
        infeasibilities_(settings.window),
        previous_(settings.pop_size, kNaN) {}

  void propose(const Progress& /*progress*/) override {}

  bool accept(const Score* scores, const Ordering& ordering) override {
    FiniteMean value;
    FiniteMean infeasibility;
    FiniteMean change;
    for (std::size_t i = 0; i < pop_size(); ++i) {
      value.add(scores[i].value);
      infeasibility.add(ordering.infeasibility(scores[i]));
      change.add(std::fabs(scores[i].value - previous_[i]));
      previous_[i] = scores[i].value;
    }
    values_.push(value.value());
    infeasibilities_.push(infeasibility.value());
    // A pack that has no finite value, or is still nearing the feasible set, has not stalled.
    const bool stalled = round_ >= settings_.window && values_.stalled(settings_.epsilon) &&
                         infeasibilities_.stalled(settings_.epsilon);
    if (round_ == 0) first_slack_ = ordering.slack;
    if (round_ > settings_.window) {
      adapt(change.value() / last_change_, ordering.slack);
      converged_ = coefficient() < settings_.delta && stalled && ordering.slack == 0;
    }
    was_stalled_ = stalled;
    last_change_ = change.value();
    ++round_;
    return GreyWolfBase::accept(scores, ordering);
  }

  [[nodiscard]] const char* convergence() const override {
    return converged_ ? "the pack's mean has stalled and a is below delta" : nullptr;
  }

  void state(Serializer& serializer) override {
    GreyWolfBase::state(serializer);
    serializer.fields(values_, infeasibilities_, previous_, round_, damping_, last_change_,
                      was_stalled_, converged_, first_slack_);
  }

 private:
  void adapt(double change_ratio, double slack) {
    if (was_stalled_) damping_ *= settings_.gamma;
    // Equalities that tighten look like a stall, but the pack must keep moving to follow them.
    if (slack > 0) damping_ = std::max(damping_, std::min(1.0, std::sqrt(slack / first_slack_)));
    if (!settings_.three_point) {
      set_coefficient(2 * damping_);
      return;
    }
    // Eq. 5
    const double ratio = std::isfinite(change_ratio) ? change_ratio : 1;
    const double weight = settings_.smoothing;
    set_coefficient(std::min(2.0, (1 - weight) * coefficient() + weight * 2 * damping_ * ratio));
  }

  Settings settings_;
  Window values_;
  Window infeasibilities_;
  std::vector<double> previous_;
  std::uint64_t round_ = 0;
  double damping_ = 1;
  double first_slack_ = 0;
  double last_change_ = kNaN;
  bool was_stalled_ = false;
  bool converged_ = false;
};

}  // namespace

Blueprint configure_agwo(ParameterReader& read) {
  constexpr std::size_t kLongestWindow = 100'000;
  constexpr double kSmoothing = 0.1;
  const bool three_point = read.flag("three_point", false);
  const Settings settings{read.count("pop_size", 50, 1),
                          three_point,
                          read.real("epsilon", three_point ? 0 : 1e-5, kNotNegative),
                          read.real("gamma", 0.95, kProperFraction),
                          read.count("window", 10, 1),
                          read.real("delta", 1e-3, kNotNegative),
                          read.real("smoothing", kSmoothing, kProbability)};
  if (settings.window > kLongestWindow) {
    refuse("agwo: window is ", settings.window, "; the limit is ", kLongestWindow);
  }
  if (!three_point && settings.smoothing != kSmoothing) refuse("agwo: smoothing needs three_point");
  Blueprint blueprint = blueprint_of<Agwo>(settings);
  blueprint.default_iterations = 1000;
  return blueprint;
}

WOLFCORE_LANES_END
