#include "algorithms/discrete/with_choices.hpp"

namespace wolfcore::search {
namespace {

constexpr std::size_t kPoolSize = 64;
constexpr std::size_t kEntriesPerGeneration = 8;
// The mean number of a point's choices that are drawn anew, so that no option is lost for good.
constexpr double kMutations = 0.3;

class WithChoices final : public Search {
 public:
  WithChoices(Context& context, std::unique_ptr<Search> numbers, Vector start, double spread)
      : Search(context),
        numbers_(std::move(numbers)),
        choices_(unordered_variables(context)),
        start_(std::move(start)),
        spread_(spread),
        pools_(kPoolSize),
        proposed_(dim_) {}

  SearchStatus propose(Batch& batch, const Request& request) override {
    Stream& random = context_.random;
    if (pools_.size() == 0) fill_pools();
    const SearchStatus status = numbers_->propose(batch, request);
    proposed_ = batch;
    const double mutation = kMutations / static_cast<double>(choices_.size());
    for (std::size_t i = 0; i < batch.size(); ++i) {
      for (std::size_t k = 0; k < choices_.size(); ++k) {
        const bool anew = random.uniform() < mutation;
        batch[i][choices_[k]] = anew ? random.uniform() : pools_[k][random.below(kPoolSize)];
      }
    }
    return status;
  }

  void accept(const Batch& batch) override {
    const Scores& scores = batch.scores;
    if (batch.size() != proposed_.size()) return;
    Stream& random = context_.random;
    const std::vector<std::size_t> order = ranking(scores, context_.ordering);
    Batch seen = batch;
    for (std::size_t k = 0; k < choices_.size(); ++k) {
      const std::size_t j = choices_[k];
      for (std::size_t entry = 0; entry < kEntriesPerGeneration; ++entry) {
        const std::size_t parent = order[random.below(1 + random.below(1 + order.size() / 2))];
        pools_[k][random.below(kPoolSize)] = batch[parent][j];
      }
      for (std::size_t i = 0; i < seen.size(); ++i) seen[i][j] = proposed_[i][j];
    }
    numbers_->accept(seen);
  }

  void state(Serializer& serializer) override {
    serializer.fields(*numbers_, start_, spread_, pools_, proposed_);
    serializer.require(pools_.size() == choices_.size() || pools_.size() + proposed_.size() == 0);
  }

 private:
  void fill_pools() {
    pools_.resize(choices_.size());
    for (std::size_t k = 0; k < choices_.size(); ++k) {
      for (std::size_t slot = 0; slot < kPoolSize; ++slot) {
        const double draw = context_.random.uniform();
        pools_[k][slot] = draw < spread_ ? draw / spread_ : start_[choices_[k]];
      }
    }
  }

  std::unique_ptr<Search> numbers_;
  std::vector<std::size_t> choices_;
  Vector start_;
  double spread_;
  Rows pools_;     // empty until the first proposal
  Rows proposed_;  // by the search for numbers
};

}  // namespace

std::unique_ptr<Search> with_choices(Context& context, std::unique_ptr<Search> numbers,
                                     const Vector& start, double spread) {
  if (unordered_variables(context).empty()) return numbers;
  return std::make_unique<WithChoices>(context, std::move(numbers), start, spread);
}

}  // namespace wolfcore::search
