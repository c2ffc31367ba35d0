// The grey wolf optimizer (Mirjalili, Mirjalili and Lewis 2014), with the schedules for a that
// Meidani et al. 2022 list in their Table 3.
#include "algorithms/wolves/grey_wolf_base.hpp"

WOLFCORE_LANES_BEGIN
namespace {

enum class Schedule : std::uint8_t { linear, mgwo, ee, augmented, mal };

struct Settings {
  std::size_t pop_size;
  Schedule schedule;
  LeaderRule leaders;
};

class Gwo final : public GreyWolfBase {
 public:
  Gwo(const Settings& settings, const Setup& setup)
      : GreyWolfBase(settings.pop_size, settings.leaders, setup),
        schedule_(settings.schedule),
        control_(setup.seed, Purpose::control) {}

  void propose(const Progress& progress) override {
    set_coefficient(scheduled((progress.iterations - 1) / progress.rounds(pop_size())));
  }

  void state(Serializer& serializer) override {
    GreyWolfBase::state(serializer);
    serializer.fields(control_);
  }

 private:
  double scheduled(double tau) {
    switch (schedule_) {
      case Schedule::mgwo:
        return 2 * (1 - tau * tau);
      case Schedule::ee:
        return 2 * (1 - tau) * std::sqrt(1 - tau);
      case Schedule::augmented:
        return 2 - tau * math::cos(control_.uniform());
      case Schedule::mal:
        // The printed formula has a pole; the absolute value and the cap are ours.
        return std::min(2.0, std::fabs((1 - tau) / (1 - 1.1 * tau)));
      case Schedule::linear:
        break;
    }
    return 2 * (1 - tau);
  }

  Schedule schedule_;
  Stream control_;
};

}  // namespace

Blueprint configure_gwo(ParameterReader& read) {
  const Settings settings{
      read.count("pop_size", 30, 1),
      static_cast<Schedule>(read.choice("schedule", {"linear", "mgwo", "ee", "augmented", "mal"})),
      static_cast<LeaderRule>(read.choice("leaders", {"overwrite", "demote"}))};
  Blueprint blueprint = blueprint_of<Gwo>(settings);
  blueprint.default_iterations = 500;
  return blueprint;
}

WOLFCORE_LANES_END
