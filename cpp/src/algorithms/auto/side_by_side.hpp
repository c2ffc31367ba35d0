// Fills every round from several plans. The first is the whole plan, and has the first claim on the
// slots. The others are local searches from new starts, which take what is left. All of them know
// the incumbent.
#pragma once

#include "algorithms/auto/plan.hpp"

namespace wolfcore::search {

class SideBySide final : public Search {
 public:
  // The first `given` points of the first round are the user's own.
  SideBySide(Context& context, std::size_t given) : Search(context), given_(given) {}

  SearchStatus propose(Batch& batch, const Request& request) override;
  void accept(const Batch& batch) override;
  void state(Serializer& serializer) override;

 private:
  struct Member {
    Member(Context its_context, EpisodePlan::Role role);

    Context context;
    EpisodePlan plan;
    Batch batch;
    std::size_t slots = 0;  // in this round
  };

  void add_member(std::uint64_t seed);
  void fill(Member& member, Batch& batch, std::size_t slots);
  [[nodiscard]] std::size_t local_slots() const;

  std::size_t given_;
  std::vector<std::unique_ptr<Member>> members_;
};

}  // namespace wolfcore::search
