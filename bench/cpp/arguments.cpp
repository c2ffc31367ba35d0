#include "arguments.hpp"

#include <algorithm>
#include <charconv>
#include <cstdlib>

#include "support/text.hpp"

namespace wolfcore::bench {

const char* const kUsage = R"(Usage: wolfcore-bench [options]

Runs algorithms on built-in problems. Prints the best, mean, median and standard deviation of
the feasible runs' values, and the mean seconds of a run.

  --algorithm NAMES    Separated by commas, or "all" (default: vagwo)
  --pop-size N         The pack size (default: the algorithm's own)
  --param NAME=VALUE   An algorithm's parameter: a number, true, false, a word or START:END
  --problem NAMES      Separated by commas (default: sphere)
  --suite NAME         A paper's or a competition's problems instead
  --dim N              The number of variables, where it is free
  --shift S            Solve f(x - S) in the same box
  --option NAME=VALUE  A setting that only some problems have
  --data-dir FOLDER    Where the CEC data files are
  --max-iter N         The budget in iterations (default: the algorithm's own)
  --max-evals N        The budget in evaluations
  --penalty WEIGHT     A static penalty in place of the feasibility rules
  --runs N             Runs of each algorithm on each problem (default: 30)
  --seed N             Run k, counted from 0, has the seed N + k (default: 0)
  --threads N          Threads of one run (default: 1)
  --format FORMAT      table, csv or json; json has each run's value too (default: table)
  --complexity         The CEC2017 timing protocol instead: T0, T1, T2 and (T2 - T1)/T0
  --list               Name the algorithms, suites and problems
  --help               Show this text

Example: wolfcore-bench --algorithm gwo,vagwo --problem sphere --dim 100 --shift -30
)";

namespace {

// The values of each flag, in order.
using Given = std::map<std::string, std::vector<std::string>>;

Given collect(const std::vector<std::string>& words) {
  const std::vector<std::string> switches = {"--complexity", "--list", "--help", "-h"};
  const std::vector<std::string> valued = {"--algorithm", "--pop-size", "--param",     "--problem",
                                           "--suite",     "--dim",      "--shift",     "--option",
                                           "--data-dir",  "--max-iter", "--max-evals", "--penalty",
                                           "--runs",      "--seed",     "--threads",   "--format"};
  const auto among = [](const std::vector<std::string>& flags, const std::string& flag) {
    return std::find(flags.begin(), flags.end(), flag) != flags.end();
  };
  Given given;
  for (std::size_t k = 0; k < words.size(); ++k) {
    const std::size_t equals = words[k].find('=');
    const std::string flag = words[k].substr(0, equals);
    if (given.count(flag) != 0 && flag != "--param" && flag != "--option") {
      refuse(flag, " is given twice");
    }
    if (among(switches, flag)) {
      if (equals != std::string::npos) refuse(flag, " takes no value");
      given[flag];
    } else if (!among(valued, flag)) {
      std::vector<std::string> known = valued;
      known.insert(known.end(), switches.begin(), switches.end());
      refuse(unknown_name("option", flag, known));
    } else if (equals != std::string::npos) {
      given[flag].push_back(words[k].substr(equals + 1));
    } else if (++k < words.size()) {
      given[flag].push_back(words[k]);
    } else {
      refuse(flag, " needs a value");
    }
  }
  return given;
}

std::optional<double> as_number(const std::string& word) {
  char* end = nullptr;
  const double value = std::strtod(word.c_str(), &end);
  return word.empty() || *end != '\0' ? std::nullopt : std::optional(value);
}

std::vector<std::string> split(const std::string& list, char separator) {
  std::vector<std::string> parts(1);
  for (const char letter : list) {
    if (letter == separator) {
      parts.emplace_back();
    } else {
      parts.back() += letter;
    }
  }
  return parts;
}

Parameters::mapped_type parameter_value(const std::string& word) {
  if (word == "true" || word == "false") return word == "true" ? 1.0 : 0.0;
  if (const std::optional<double> number = as_number(word)) return *number;
  const std::vector<std::string> ends = split(word, ':');
  const std::optional<double> start = as_number(ends.front());
  const std::optional<double> end = as_number(ends.back());
  if (ends.size() == 2 && start && end) return std::pair(*start, *end);
  return word;
}

class Flags {
 public:
  explicit Flags(const std::vector<std::string>& words) : given_(collect(words)) {}

  [[nodiscard]] bool has(const std::string& flag) const { return given_.count(flag) != 0; }

  [[nodiscard]] std::string word(const std::string& flag, const std::string& fallback) const {
    return has(flag) ? given_.at(flag).front() : fallback;
  }

  [[nodiscard]] std::optional<std::uint64_t> count(const std::string& flag,
                                                   std::uint64_t least = 1) const {
    if (!has(flag)) return {};
    const std::string digits = word(flag, "");
    std::uint64_t value = 0;
    const char* last = digits.data() + digits.size();
    const std::from_chars_result read = std::from_chars(digits.data(), last, value);
    if (read.ec != std::errc() || read.ptr != last || value < least) {
      refuse(flag, " must be a whole number from ", least, " to 2^64 - 1, got '", digits, "'");
    }
    return value;
  }

  [[nodiscard]] std::optional<double> number(const std::string& flag) const {
    if (!has(flag)) return {};
    const std::optional<double> value = as_number(word(flag, ""));
    if (!value) refuse(flag, " must be a number, got '", word(flag, ""), "'");
    return value;
  }

  [[nodiscard]] Parameters parameters(const std::string& flag) const {
    Parameters read;
    if (!has(flag)) return read;
    for (const std::string& setting : given_.at(flag)) {
      const std::vector<std::string> sides = split(setting, '=');
      if (sides.size() != 2) refuse(flag, " must be NAME=VALUE, got '", setting, "'");
      if (!read.emplace(sides[0], parameter_value(sides[1])).second) {
        refuse(flag, " ", sides[0], " is given twice");
      }
    }
    return read;
  }

  void refuse_beside(const std::string& flag, const std::vector<std::string>& others) const {
    for (const std::string& other : others) {
      if (has(flag) && has(other)) refuse(other, " cannot be used with ", flag);
    }
  }

 private:
  Given given_;
};

std::vector<Method> read_methods(const Flags& flags) {
  Parameters parameters = flags.parameters("--param");
  if (const std::optional<std::uint64_t> size = flags.count("--pop-size")) {
    if (!parameters.emplace("pop_size", static_cast<double>(*size)).second) {
      refuse("pop_size is given twice");
    }
  }
  const std::string names = flags.word("--algorithm", "vagwo");
  std::vector<Method> methods;
  for (const std::string& name : names == "all" ? algorithm_names() : split(names, ',')) {
    methods.push_back({normal_name(name), parameters});
  }
  return methods;
}

Format read_format(const std::string& name) {
  if (name == "csv") return Format::csv;
  if (name == "json") return Format::json;
  if (name != "table") refuse(unknown_name("format", name, {"table", "csv", "json"}));
  return Format::table;
}

}  // namespace

Arguments parse(const std::vector<std::string>& words) {
  const Flags flags(words);
  Arguments arguments;
  if (flags.has("--help") || flags.has("-h") || flags.has("--list")) {
    arguments.task = flags.has("--list") ? Task::list : Task::help;
    return arguments;
  }
  flags.refuse_beside("--suite", {"--problem", "--shift", "--option"});
  flags.refuse_beside("--complexity", {"--problem", "--suite", "--shift", "--option", "--max-iter",
                                       "--max-evals", "--penalty", "--runs", "--threads"});
  if (flags.has("--complexity")) arguments.task = Task::complexity;
  arguments.methods = read_methods(flags);
  if (flags.has("--suite")) {
    arguments.suite = flags.word("--suite", "");
  } else {
    arguments.problems = split(flags.word("--problem", "sphere"), ',');
  }
  arguments.problem_options.dim = flags.count("--dim");
  if (const std::optional<double> shift = flags.number("--shift")) {
    arguments.problem_options.shift = {*shift};
  }
  arguments.problem_options.data_dir = flags.word("--data-dir", "");
  arguments.problem_options.parameters = flags.parameters("--option");
  arguments.options.stop.max_iter = flags.count("--max-iter");
  arguments.options.stop.max_evals = flags.count("--max-evals");
  arguments.options.penalty = flags.number("--penalty");
  arguments.options.seed = flags.count("--seed", 0).value_or(0);
  arguments.runs = flags.count("--runs").value_or(arguments.runs);
  arguments.threads = flags.count("--threads").value_or(1);
  arguments.format = read_format(flags.word("--format", "table"));
  return arguments;
}

}  // namespace wolfcore::bench
