#include "algorithms/auto/side_by_side.hpp"

#include "algorithms/local/start.hpp"

namespace wolfcore::search {
namespace {

constexpr std::size_t kMostMembers = 32;

}  // namespace

SideBySide::Member::Member(Context its_context, Plan::Role role)
    : context(std::move(its_context)), plan(context, role), batch(context.dim) {}

// What the first plan leaves for the others: room for a point and its gradient, if there is enough.
std::size_t SideBySide::local_slots() const {
  const auto width = static_cast<double>(width_);
  const double wanted = std::max(context_.per_dim(1) + 1, 0.25 * width);
  return static_cast<std::size_t>(std::min(wanted, 0.5 * width));
}

void SideBySide::add_member() {
  const bool first = members_.empty();
  Context context = context_;
  context.random = Stream(context_.random.word(), Purpose::control);
  context.width = first ? width_ - local_slots() : std::max<std::size_t>(local_slots(), 1);
  if (members_.size() != 1) context.forget_best();
  const Plan::Role later = members_.size() == 1 ? Plan::Role::refiner : Plan::Role::starts;
  members_.push_back(
      std::make_unique<Member>(std::move(context), first ? Plan::Role::global : later));
}

void SideBySide::fill(Member& member, Rows& batch) {
  Context& own = member.context;
  own.budget =
      own.spent + context_.left() * static_cast<double>(own.width) / static_cast<double>(width_);
  own.learn_from(context_);
  if (member.batch.size() == 0) member.plan.propose(member.batch, 0);
  member.slots =
      std::min(member.batch.size() - member.scores.size(), context_.width - batch.size());
  if (&member == members_[0].get()) member.slots = std::min(member.slots, own.width);
  for (std::size_t i = 0; i < member.slots; ++i)
    batch.append(member.batch[member.scores.size() + i]);
}

void SideBySide::propose(Rows& batch, double /*progress*/) {
  context_.wants_outputs = true;
  if (context_.spent == 0 || (members_.empty() && context_.flat())) {
    return append_uniform(batch, context_.width, context_.random);
  }
  for (std::size_t k = 0; k < kMostMembers && batch.size() < context_.width; ++k) {
    if (k == members_.size()) add_member();
    fill(*members_[k], batch);
  }
  while (batch.size() < context_.width) batch.append(near_record(context_).data());
}

void SideBySide::accept(const Rows& batch, const Scores& scores) {
  if (context_.outputs.size() != scores.size()) return;
  // The user's best point is refined first, even if a random one is better.
  if (given_ > 0) context_.forget_best();
  for (std::size_t i = 0; i < std::min(given_, scores.size()); ++i) {
    context_.offer(batch[i], scores[i], context_.outputs[i]);
  }
  given_ = 0;
  std::size_t next = 0;
  for (const std::unique_ptr<Member>& member : members_) {
    Context& own = member->context;
    own.ordering = context_.ordering;
    for (; member->slots > 0 && next < scores.size(); --member->slots, ++next) {
      member->batch.set(member->scores.size(), batch[next]);
      member->scores.push_back(scores[next]);
      own.note(batch[next], scores[next], context_.outputs[next]);
    }
    if (member->scores.empty() || member->scores.size() < member->batch.size()) continue;
    member->plan.accept(member->batch, member->scores);
    member->batch.resize(0);
    member->scores.clear();
    own.close_batch();
  }
}

void SideBySide::state(Serializer& serializer) {
  std::size_t count = members_.size();
  serializer.bounded(count, kMostMembers);
  serializer.bounded(given_, context_.width);
  const Stream random = context_.random;
  while (members_.size() < count) add_member();
  context_.random = random;
  for (const std::unique_ptr<Member>& member : members_) {
    serializer.fields(member->context, member->plan, member->batch);
    serializer.lists(member->scores);
    serializer.require(member->scores.size() <= member->batch.size());
    serializer.bounded(member->slots, member->batch.size() - member->scores.size());
  }
}

}  // namespace wolfcore::search
