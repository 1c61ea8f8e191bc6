#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/results/json.hpp"
#include "host/base/tables/table.hpp"
#include "host/cli/compute.hpp"
#include "host/cli/output.hpp"
#include "host/models/fit/family.hpp"
#include "host/models/fit/ranking.hpp"

namespace granary::cli {
namespace {

struct FitArguments {
  std::filesystem::path file;
  std::optional<std::string> column;
  std::vector<std::string> families;
  std::string criterion = "ad";
  fit::RankingOptions options;
  int threads = 0;
  OutputOptions output;
};

std::size_t column_to_fit(const Table& table, const std::optional<std::string>& name) {
  if (name) return table.column(*name);
  const std::vector<std::size_t> numeric = table.free_columns().numeric;
  if (numeric.empty()) reject("{}: no column holds numbers", table.source());
  if (numeric.size() > 1)
    reject("{}: choose a column with --column: {}", table.source(), join(table.names(numeric), 20));
  return numeric[0];
}

Json ranking_json(const fit::Ranking& ranking) {
  Json summary{{"column", ranking.name},
               {"values", ranking.sorted.size()},
               {"zero_probability", ranking.zero_probability},
               {"criterion", fit::criterion_names()[static_cast<int>(ranking.criterion)]},
               {"fits", Json::array()},
               {"unfitted", Json::array()}};
  for (const fit::RankedFit& fit : ranking.fits) {
    Json parameters;
    Json errors;
    const std::vector<std::string> names = parameter_names(fit.family);
    for (std::size_t i = 0; i < names.size(); ++i) {
      parameters[names[i]] = fit.distribution->values()[i];
      errors[names[i]] = fit.errors[i];
    }
    summary["fits"].push_back({{"family", fit.family},
                               {"parameters", parameters},
                               {"standard_errors", errors},
                               {"loglik", fit.loglik},
                               {"ks", fit.ks},
                               {"ks_p", fit.p.ks},
                               {"ad", fit.ad},
                               {"ad_p", fit.p.ad},
                               {"bootstrap_samples", fit.p.samples},
                               {"aic", fit.aic},
                               {"bic", fit.bic},
                               {"threshold_lr", fit.threshold.statistic},
                               {"threshold_p", fit.threshold.p_value},
                               {"remark", fit.remark.empty() ? Json() : Json(fit.remark)}});
  }
  for (const fit::Fit& fit : ranking.unfitted)
    summary["unfitted"].push_back({{"family", fit.family}, {"reason", fit.remark}});
  return summary;
}

std::string ranking_text(const fit::Ranking& ranking, const Result& result) {
  std::string text =
      fmt::format("{}: {} values, best first by {}\n\n{}\n", ranking.name, format_count(ranking.sorted.size()),
                  result.text("criterion"), format_table(fit::ranking_rows(result), 2));
  if (const auto tests = fit::threshold_rows(result); tests.size() > 1) text += format_table(tests) + "\n";
  std::string remarks;
  for (const fit::Fit& fit : ranking.fits)
    if (!fit.remark.empty()) remarks += fmt::format("{}: {}\n", fit.family, fit.remark);
  for (const fit::Fit& fit : ranking.unfitted) remarks += fmt::format("{} is not fitted: {}\n", fit.family, fit.remark);
  const Distribution& best = *ranking.fits.front().distribution;
  text += fmt::format("{}{}The best, for a study's [[series]]:\n  family = {}\n", remarks, remarks.empty() ? "" : "\n",
                      toml_string(best.family()));
  for (const std::string& name : parameter_names(best.family()))
    text += fmt::format("  {} = {}\n", name, format_number(best.parameters().at(name), 10));
  if (ranking.zero_probability > 0)
    text += fmt::format("  zero_probability = {}\n", format_number(ranking.zero_probability, 10));
  return text;
}

void run_fit(const FitArguments& arguments) {
  fit::RankingOptions options = arguments.options;
  if (!arguments.families.empty()) options.families = fit::chosen_families(arguments.families);
  options.criterion = fit::find_criterion(arguments.criterion);
  Output output(arguments.output);
  const Table table = read_table(arguments.file, output.notes());
  const std::size_t column = column_to_fit(table, arguments.column);
  ThreadPool pool(arguments.threads > 0 ? arguments.threads : available_threads());
  ProgressBar bar;
  const fit::Ranking ranking =
      fit::rank_column(table.names()[column], table.numbers(column), options, pool, output.notes(),
                       [&](const std::string& what, double done, double total) { bar.show(what, done, total); });
  bar.clear();
  Result result = fit::to_result(ranking);
  result.set("seed", options.seed);
  output.deliver(result, ranking_json(ranking), ranking_text(ranking, result));
}

}  // namespace

void add_fit(Command program) {
  Command command = program.subcommand("fit", "Fit distributions to a column, and rank them",
                                       "granary fit claims.csv --column building -o fit.h5");
  FitArguments& arguments = command.action(run_fit);
  command.option("file", "FILE", arguments.file, "A table").required();
  command.option("--column", "NAME", arguments.column,
                 "The column to fit, by name or position; needless if only one holds numbers");
  command.option("--families", "NAME[,NAME]", arguments.families,
                 "The families to fit (default all): " + join(family_names()));
  command.option("--criterion", "ks|ad|aic|bic", arguments.criterion, "What ranks the families (default ad)")
      .choices(fit::criterion_names());
  command.flag("--zero-mass", arguments.options.zero_mass,
               "Take zeros as a mass of their own, and fit the other values");
  command
      .option("--bootstrap", "N", arguments.options.bootstrap,
              "Samples for the p-values; 0 for none (default up to 499)")
      .within({0, 1e6, false, false});
  command.option("--seed", "N", arguments.options.seed, "The bootstrap's seed (default 1)");
  command.option("--threads", "N", arguments.threads, "CPU threads (default all)").within({0, 4096, false, false});
  add_output_options(command, arguments.output);
}

}  // namespace granary::cli
