#include "algorithms/auto/side_by_side.hpp"

#include "algorithms/local/start.hpp"

namespace wolfcore::search {
namespace {

constexpr std::size_t kMostMembers = 32;

}  // namespace

SideBySide::Member::Member(Context its_context, EpisodePlan::Role role)
    : context(std::move(its_context)), plan(context, role), batch(context.cube.dim) {}

// What the first plan leaves for the others: room for a point and its gradient, if there is enough.
std::size_t SideBySide::local_slots() const {
  const auto slots = static_cast<double>(context_.batch_size);
  const double wanted = std::max(context_.per_dim(1) + 1, 0.25 * slots);
  return static_cast<std::size_t>(std::min(wanted, 0.5 * slots));
}

void SideBySide::add_member(std::uint64_t seed) {
  using Role = EpisodePlan::Role;
  const bool first = members_.empty();
  Context own(
      context_, seed,
      first ? context_.batch_size - local_slots() : std::max<std::size_t>(local_slots(), 1));
  if (members_.size() != 1) own.begin_episode();
  const Role later = members_.size() == 1 ? Role::refiner : Role::starts;
  members_.push_back(std::make_unique<Member>(std::move(own), first ? Role::global : later));
}

void SideBySide::fill(Member& member, Batch& batch, std::size_t slots) {
  Context& own = member.context;
  own.set_budget(own.spent() + context_.left() * static_cast<double>(own.batch_size) /
                                   static_cast<double>(context_.batch_size));
  own.learn_from(context_);
  if (member.batch.size() == 0) member.plan.propose(member.batch, {0, own.left(), own.batch_size});
  const std::size_t done = member.batch.scores.size();
  member.slots = std::min(member.batch.size() - done, slots - batch.size());
  if (&member == members_[0].get()) member.slots = std::min(member.slots, own.batch_size);
  if (member.batch.wants_derivatives) batch.wants_derivatives = true;
  for (std::size_t i = done; i < done + member.slots; ++i) {
    batch.append(member.batch[i]);
    batch.proposed_by(member.batch.source(i));
  }
}

SearchStatus SideBySide::propose(Batch& batch, const Request& request) {
  batch.wants_outputs = true;
  if (context_.spent() == 0 || (members_.empty() && context_.mostly_tied())) {
    append_uniform(batch, request.slots, context_.random);
    return batch.proposed_by("uniform");
  }
  for (std::size_t k = 0; k < kMostMembers && batch.size() < request.slots; ++k) {
    if (k == members_.size()) add_member(context_.random.word());
    fill(*members_[k], batch, request.slots);
  }
  while (batch.size() < request.slots) batch.append(near_incumbent(context_).data());
  return batch.proposed_by("start");
}

void SideBySide::accept(const Batch& batch) {
  const Scores& scores = batch.scores;
  if (batch.outputs.size() != scores.size()) return;
  // The user's best point is refined first, even if a random one is better.
  if (given_ > 0) context_.begin_episode();
  for (std::size_t i = 0; i < std::min(given_, scores.size()); ++i) {
    if (!context_.ordering.better(scores[i], context_.episode_best().score)) continue;
    context_.begin_episode_at({{batch[i], batch[i] + dim_}, scores[i], batch.outputs[i]});
  }
  given_ = 0;
  std::size_t next = 0;
  for (const std::unique_ptr<Member>& member : members_) {
    Batch& own = member->batch;
    member->context.ordering = context_.ordering;
    for (; member->slots > 0 && next < scores.size(); --member->slots, ++next) {
      own.set(own.scores.size(), batch[next]);
      own.add_result(scores[next], batch.outputs[next]);
      member->context.note(batch[next], scores[next], batch.outputs[next]);
    }
    if (own.size() == 0 || !own.complete()) continue;
    member->plan.accept(own);
    context_.found.wrong_derivatives =
        std::max(context_.found.wrong_derivatives, member->context.found.wrong_derivatives);
    own.clear();
  }
}

void SideBySide::state(Serializer& serializer) {
  std::size_t count = members_.size();
  serializer.bounded(count, kMostMembers);
  serializer.fields(given_);
  while (members_.size() < count) add_member(0);
  for (const std::unique_ptr<Member>& member : members_) {
    serializer.fields(member->context, member->plan, member->batch);
    serializer.bounded(member->slots, member->batch.size() - member->batch.scores.size());
  }
}

}  // namespace wolfcore::search
