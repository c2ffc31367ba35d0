// Saved state: whole, and safe to read when damaged. The sanitizers give these tests their teeth.
#include "check.hpp"
#include "engine/runner.hpp"
#include "problems/catalogue.hpp"
#include "random/stream.hpp"

namespace wolfcore::test {
namespace {

Problem small_problem() { return problems::get("rastrigin", {3, {1.0}, {}, {}}); }

std::unique_ptr<Driver> fresh(const Method& method, std::uint64_t evaluations) {
  return std::make_unique<Driver>(configure(method.name, method.parameters),
                                  Space(small_problem().variables()), nullptr,
                                  RunSettings{budget(evaluations), false, HistoryLevel::summary});
}

std::string saved(Driver& driver) {
  Serializer serializer;
  driver.state(serializer);
  return serializer.bytes();
}

void restore(Driver& driver, const std::string& bytes) {
  Serializer serializer{bytes};
  driver.state(serializer);
  serializer.finish();
}

void advance(Driver& driver, double seconds) {
  Runner(driver, small_problem().data().objective, 1).advance(seconds, false);
}

}  // namespace

TEST_EACH_METHOD(a_run_restored_after_every_block_ends_as_an_unbroken_one) {
  std::unique_ptr<Driver> driver = fresh(method, 900);
  while (!driver->done()) {
    advance(*driver, 0);
    const std::string bytes = saved(*driver);
    driver = fresh(method, 900);
    restore(*driver, bytes);
  }
  CHECK(same(driver->result(), minimize(method, small_problem(), budget(900))));
}

TEST_EACH_METHOD(damaged_state_is_refused_or_runs_to_an_end) {
  const std::unique_ptr<Driver> source = fresh(method, 400);
  while (source->recorder().evaluations() < 200) advance(*source, 0);
  const std::string whole = saved(*source);
  Stream stream(1, Purpose::control);
  int refused = 0;
  for (int trial = 0; trial < 300; ++trial) {
    std::string bytes = whole;
    if (trial % 10 == 0) bytes.resize(stream.below(bytes.size()));
    for (int flip = 0; flip < 4 && !bytes.empty(); ++flip) {
      bytes[stream.below(bytes.size())] = static_cast<char>(stream.word());
    }
    const std::unique_ptr<Driver> driver = fresh(method, 400);
    if (!thrown<std::invalid_argument>([&] { restore(*driver, bytes); }).empty()) {
      ++refused;
      continue;
    }
    // Only the next value can show that the saved number of told constraints is wrong.
    const std::string late = thrown<std::invalid_argument>([&] { advance(*driver, kInfinity); });
    CHECK(late.empty() ? driver->done() : late.find("earlier in this run") != std::string::npos);
  }
  CHECK(refused >= 30);
}

}  // namespace wolfcore::test
