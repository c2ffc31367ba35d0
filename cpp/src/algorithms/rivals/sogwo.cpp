// GWO with selective opposition (Dhargupta, Ghosh, Mirjalili and Sarkar 2020), as in its first
// author's code: a wolf far from the first has one coordinate mirrored before it moves.
#include "algorithms/rivals/led_method.hpp"

WOLFCORE_LANES_BEGIN
namespace {

constexpr double kNone = -1;

class Sogwo final : public LedMethod {
 public:
  Sogwo(std::size_t pop_size, const Setup& setup)
      : LedMethod(pop_size, setup),
        lowest_(trials_.points),
        highest_(trials_.points),
        mirrored_(padded(size()), kNone),
        images_(padded(size())) {}

 private:
  void begin_iteration(const Progress& progress) override {
    LedMethod::begin_iteration(progress);
    std::fill(mirrored_.begin(), mirrored_.end(), kNone);
    // Where Spearman's formula is at most 0, though the code gives it distances and not ranks.
    const double far = count() * (count() * count() - 1);
    for (std::size_t first = 0; first < size(); first += kWidth) {
      const Vec distances = squared_distance(Own(members_.points, first), 0);
      for (std::size_t i = first; i < std::min(first + kWidth, size()); ++i) {
        if (i >= Leaders::kCount && 6 * distances[i - first] >= far) oppose(i);
      }
    }
  }

  void oppose(std::size_t i) {
    const double* const x = members_.points.point(i);
    const double* const first_wolf = members_.points.point(0);
    std::size_t j = 0;
    while (j < box_.dim && !(std::fabs(x[j * kBlock] - first_wolf[j * kBlock]) < a())) ++j;
    if (j == box_.dim) return;
    double low = box_.low[j];
    double high = box_.high[j];
    for (std::size_t k = 1; k < size(); ++k) {
      low = std::min(low, lowest_.point(k)[j * kBlock]);
      high = std::max(high, highest_.point(k)[j * kBlock]);
    }
    mirrored_[i] = static_cast<double>(j);
    images_[i] = low + high - x[j * kBlock];
  }

  void make_trials(std::size_t first) override {
    Random random(streams_, first);
    const Own own(members_.points, first);
    const Vec mirrored = load(&mirrored_[first]);
    const Vec image = load(&images_[first]);
    double* const lowest = lowest_.point(first);
    double* const highest = highest_.point(first);
    fill(first, [&](std::size_t j) {
      const Vec x = select(mirrored == static_cast<double>(j), image, own[j]);
      const Vec y = encircled(leaders_, a(), x, j, random);
      store(lowest + j * kBlock, min(y, load(lowest + j * kBlock)));
      store(highest + j * kBlock, max(y, load(highest + j * kBlock)));
      return y;
    });
  }

  void own_state(Serializer& serializer) override {
    LedMethod::own_state(serializer);
    serializer.fields(lowest_, highest_, mirrored_, images_);
  }

  // How far each wolf's moves have gone before they were clipped. The mirror spans all that.
  Points lowest_;
  Points highest_;
  // For each wolf: the coordinate that is mirrored, and its image.
  Aligned<double> mirrored_;
  Aligned<double> images_;
};

}  // namespace

Blueprint configure_sogwo(ParameterReader& read) {
  return rival_blueprint<Sogwo>(read.count("pop_size", 50, 1));
}

WOLFCORE_LANES_END
