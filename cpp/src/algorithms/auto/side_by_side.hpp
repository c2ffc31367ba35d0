// Fills every round of `width` slots from several plans. The first is the whole plan, and has the
// first claim on the slots. The others are local searches from new starts, which take what is left.
// All of them know the record.
#pragma once

#include "algorithms/auto/plan.hpp"

namespace wolfcore::search {

class SideBySide final : public Search {
 public:
  // The first `given` points of the first round are the user's own.
  SideBySide(Context& context, std::size_t given)
      : Search(context), width_(context.width), given_(given) {}

  void propose(Rows& batch, double progress) override;
  void accept(const Rows& batch, const Scores& scores) override;
  void state(Serializer& serializer) override;

 private:
  struct Member {
    Member(Context its_context, Plan::Role role);

    Context context;
    Plan plan;
    Rows batch;
    Scores scores;          // of the start of the batch
    std::size_t slots = 0;  // in this round
  };

  void add_member();
  void fill(Member& member, Rows& batch);
  [[nodiscard]] std::size_t local_slots() const;

  std::size_t width_;  // of the usual round; the context's is less while a noise check takes a slot
  std::size_t given_;
  std::vector<std::unique_ptr<Member>> members_;
};

}  // namespace wolfcore::search
