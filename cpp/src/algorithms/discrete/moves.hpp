// The neighbours of a point in its discrete variables. Each kind of move gets a share of the trials
// that follows its recent success.
#pragma once

#include <array>

#include "algorithms/discrete/levels.hpp"

namespace wolfcore::search {

class Moves {
 public:
  enum Kind : std::uint8_t {
    kSingle,    // the next of all changes of one variable, which are gone through in random order
    kRare,      // a flip of a bit whose value is the rarer one, so that sparse points stay sparse
    kExchange,  // two variables exchange their levels, which keeps sums and counts
    kDouble     // two changes at random
  };
  static constexpr std::size_t kKinds = kDouble + 1;

  // There must be a discrete variable.
  explicit Moves(Context& context);

  [[nodiscard]] std::size_t single_count() const { return singles_.size(); }
  Kind move(double* point);
  void change_at_random(double* point);
  void note(Kind kind, bool gained);
  void state(Serializer& serializer);

 private:
  struct Single {
    std::size_t variable;
    std::size_t way;
  };

  [[nodiscard]] Kind draw_kind();
  void change(double* point, Single single);
  bool flip_rare_bit(double* point);
  bool exchange(double* point);

  Context& context_;
  std::vector<std::size_t> variables_;
  std::vector<Single> singles_;
  std::vector<std::uint64_t> order_;  // of the singles; shuffled as far as `next_`
  std::size_t next_ = 0;
  std::array<double, kKinds> trials_{}, gains_{};
};

}  // namespace wolfcore::search
