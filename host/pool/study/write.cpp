#include <algorithm>
#include <cmath>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/base/settings/settings.hpp"
#include "host/pool/study/names.hpp"
#include "host/pool/study/read.hpp"
#include "host/pool/study/rules.hpp"
#include "host/pool/study/treaty_types.hpp"
#include "host/pool/study/year_losses.hpp"

namespace granary {
namespace {

class TomlWriter {
 public:
  /// `member` is where the table lies in the Study, such as ".cases[0].shock".
  void header(const std::string& name, std::string member) {
    member_ = std::move(member);
    append("\n" + name + "\n");
  }
  void raw(const std::string& key, const std::string& value) { append(key + " = " + value + "\n"); }
  void number(const std::string& key, double value) { raw(key, toml_number(value)); }
  void flag(const std::string& key, bool value) { raw(key, value ? "true" : "false"); }

  void number_unless(double usual, const std::string& key, double value) {
    if (value != usual) number(key, value);
  }
  void optional(const std::string& key, const std::optional<double>& value) {
    if (value) number(key, *value);
  }
  void text(const std::string& key, const std::string& value) {
    if (!value.empty()) raw(key, toml_string(value));
  }
  void texts(const std::string& key, std::vector<std::string> values) {
    for (std::string& value : values) value = toml_string(value);
    if (!values.empty()) raw(key, "[" + join(values) + "]");
  }

  [[nodiscard]] const std::string& written() const { return text_; }
  /// The member that each line came from.
  [[nodiscard]] const std::vector<std::string>& members() const { return members_; }

 private:
  void append(const std::string& lines) {
    text_ += lines;
    members_.insert(members_.end(), std::ranges::count(lines, '\n'), member_);
  }

  std::string text_;
  std::string member_;
  std::vector<std::string> members_;
};

void write_simulation(TomlWriter& out, const Simulation& simulation) {
  out.header("[simulation]", ".simulation");
  out.raw("paths", std::to_string(simulation.paths));
  out.number("years", simulation.years);
  out.raw("seed", std::to_string(simulation.seed));
  out.number("interest", simulation.interest);
  out.number("cap", simulation.cap);
  out.number_unless(1, "severity_multiplier", simulation.severity_multiplier);
  if (simulation.pricing != Pricing::random) out.text("pricing", word_for(simulation.pricing));
  out.raw("pricing_draws", std::to_string(simulation.pricing_draws));
  out.number_unless(0, "sample_paths", simulation.sample_paths);
  out.optional("survival_se", simulation.survival_se);
  out.number("target_survival", simulation.target_survival);
  out.number("tail_level", simulation.tail_level);
  out.number("variance_load", simulation.variance_load);
  if (simulation.recovery_test) out.raw("recovery_test", written_recovery_test(*simulation.recovery_test));
}

void write_series(TomlWriter& out, const Series& series) {
  out.text("region", series.region);
  out.text("group", series.group);
  out.text("family", series.family);
  for (const auto& [name, value] : series.parameters) out.number(name, value);
  out.number_unless(0, "zero_probability", series.zero_probability);
  out.number("liability", series.liability);
  out.number_unless(0, "liability_growth", series.liability_growth);
  out.optional("premium_rate", series.premium_rate);
}

bool is_symmetric_matrix(const std::vector<std::vector<double>>& rows) {
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (rows[i].size() != rows.size()) return false;
    for (std::size_t j = 0; j < i; ++j)
      if (rows[i][j] != rows[j][i]) return false;
  }
  return true;
}

std::string matrix_text(const std::vector<std::vector<double>>& rows, bool lower_triangle) {
  std::string text = "[\n";
  for (std::size_t i = 0; i < rows.size(); ++i) {
    text += "  [";
    for (std::size_t j = 0; j < (lower_triangle ? i + 1 : rows[i].size()); ++j)
      text += (j > 0 ? ", " : "") + toml_number(rows[i][j]);
    text += "],\n";
  }
  return text + "]";
}

void write_dependence(TomlWriter& out, const Dependence& dependence) {
  out.text("copula", word_for(dependence.copula));
  const CopulaLaw law = CopulaLaw::of(dependence);
  if (law.has_df()) out.number("df", dependence.df);
  if (law.has_kendall()) out.number("kendall", dependence.kendall);
  out.number_unless(0, "persistence", dependence.persistence);
  if (!law.has_correlations()) return;
  out.number_unless(1, "correlation_multiplier", dependence.correlation_multiplier);
  if (!dependence.scores.empty()) out.raw("scores", matrix_text(dependence.scores, false));
  // A matrix that is not symmetric is written whole, so that reading it back names the fault.
  if (dependence.scores.empty() || !dependence.spearman.empty())
    out.raw("spearman", matrix_text(dependence.spearman, is_symmetric_matrix(dependence.spearman)));
}

void write_layer(TomlWriter& out, const std::string& prefix, const Layer& layer) {
  out.number(prefix + "width", layer.width);
  out.optional(prefix + "attachment", layer.attachment);
  out.optional(prefix + "ler", layer.ler);
}

void write_treaty(TomlWriter& out, const Treaty& treaty, bool as_cover, bool several) {
  out.text("name", treaty.name);
  if (!as_cover) out.text("type", word_for(treaty.type));
  if (treaty.type == TreatyType::layer || treaty.subject != Subject::claims)
    out.text("subject", word_for(treaty.subject));
  out.texts("regions", treaty.regions);
  out.text("group", treaty.group);
  if (treaty.per_region) out.flag("per_region", true);
  if (several || treaty.order != 1) out.number("order", treaty.order);
  if (traits_of(treaty.type).has_layer) write_layer(out, "", treaty.layer);
  if (treaty.type == TreatyType::quota_share || treaty.share != 1) out.number("share", treaty.share);
  out.number_unless(0, "brokerage", treaty.brokerage);
  out.optional("sd_load", treaty.sd_load);
  out.optional("wang", treaty.wang);
  out.optional("rate_on_line", treaty.rate_on_line);
  out.number_unless(0, "minimum_rate_on_line", treaty.minimum_rate_on_line);
  out.number_unless(0, "commission", treaty.commission);
  std::string bands;
  for (const Band& band : treaty.bands) bands += fmt::format("  {{ up_to = {}, keep = {} }},\n", band.up_to, band.keep);
  if (!bands.empty()) out.raw("bands", "[\n" + bands + "]");
}

void write_model(TomlWriter& out, const Model& model, const std::string& prefix, const std::string& member) {
  out.text("name", model.name);
  out.text("pool", word_for(model.pool));
  out.texts("regions", model.regions);
  if (model.pool == Pool::reinsurance) write_layer(out, "layer.", model.layer);
  if (model.premium != PremiumBasis::expected) out.text("premium", word_for(model.premium));
  out.number_unless(0, "loading", model.loading);
  out.number_unless(0, "initial_surplus", model.initial_surplus);
  out.optional("initial_surplus_multiple", model.initial_surplus_multiple);
  if (model.charge_treaties) out.flag("charge_treaties", true);
  if (model.allocate) out.flag("allocate", true);
  for (const auto& [key, value] : written_rules(model)) out.raw(key, value);
  bool as_cover = true;  // Covers are read before treaties, so only leading layers can be covers.
  for (std::size_t i = 0; const Treaty& treaty : model.treaties) {
    as_cover = as_cover && treaty.type == TreatyType::layer;
    out.header(fmt::format("[[{}model.{}]]", prefix, as_cover ? "cover" : "treaty"),
               fmt::format("{}.treaties[{}]", member, i++));
    write_treaty(out, treaty, as_cover, model.treaties.size() > 1);
  }
}

void write_case(TomlWriter& out, const Case& written, const std::string& prefix, const std::string& member) {
  for (std::size_t i = 0; const Model& model : written.models) {
    const std::string own = fmt::format("{}.models[{}]", member, i++);
    out.header("[[" + prefix + "model]]", own);
    write_model(out, model, prefix, own);
  }
  if (written.shock.probability != 0 || written.shock.loss_cost != 0) {
    out.header("[" + prefix + "shock]", member + ".shock");
    out.number("probability", written.shock.probability);
    out.number("loss_cost", written.shock.loss_cost);
    out.flag("priced", written.shock.priced);
  }
  if (written.drift.rate != 0 || !written.drift.priced) {
    out.header("[" + prefix + "drift]", member + ".drift");
    out.number("rate", written.drift.rate);
    out.flag("priced", written.drift.priced);
  }
  for (std::size_t i = 0; const Series& series : written.series) {
    out.header("[[" + prefix + "series]]", fmt::format("{}.series[{}]", member, i++));
    write_series(out, series);
  }
  if (written.dependence.copula != Copula::independent || written.dependence.persistence != 0) {
    out.header("[" + prefix + "dependence]", member + ".dependence");
    write_dependence(out, written.dependence);
  }
  if (!written.year_losses.empty()) {
    out.header("[" + prefix + "year_losses]", member + ".year_losses");
    for (const auto& [key, value] : year_loss_keys(written.year_losses, written.series.size())) out.raw(key, value);
  }
}

TomlWriter write_study(const Study& study) {
  TomlWriter out;
  out.text("title", study.title);
  write_simulation(out, study.simulation);
  for (std::size_t i = 0; const Case& each : study.cases) {
    const std::string member = fmt::format(".cases[{}]", i++);
    const bool alone = study.cases.size() == 1 && each.name.empty();
    if (!alone) out.header("[[case]]", member);
    out.text("name", each.name);
    write_case(out, each, alone ? "" : "case.", member);
  }
  return out;
}

}  // namespace

std::string to_toml(const Study& study) { return write_study(study).written(); }

Setting settings_of(const Study& study, const std::string& name) {
  const TomlWriter out = write_study(study);
  return Setting::parse_written(out.written(), name, out.members());
}

}  // namespace granary
