#include <algorithm>
#include <cmath>

#include "host/base/core/fail.hpp"
#include "host/base/core/words.hpp"
#include "host/pool/study/read.hpp"
#include "host/pool/study/read_keys.hpp"
#include "host/pool/study/rules.hpp"
#include "host/pool/study/scope.hpp"
#include "host/pool/study/treaty_types.hpp"

namespace granary {
namespace {

// Of two keys that exclude each other, the one in force: an override displaces the file's. Null if there is neither.
const Setting* either(const Setting& table, const std::string& first, const std::string& second) {
  const Setting* a = table.find(first);
  const Setting* b = table.find(second);
  if (a == nullptr || b == nullptr) return a != nullptr ? a : b;
  if (a->overridden() == b->overridden()) b->reject(fmt::format("give either '{}' or '{}', not both", first, second));
  return a->overridden() ? a : b;
}

Layer read_layer(const Setting& table) {
  Layer layer{table.at("width").number(positive_or_infinite)};
  const Setting* start = either(table, "attachment", "ler");
  if (start == nullptr) table.reject("give either 'attachment' or 'ler'");
  if (start->key() == "ler")
    layer.ler = start->number({0, 1, false, true});
  else
    layer.attachment = start->number(non_negative);
  return layer;
}

std::vector<std::string> read_regions(const Setting& table, const std::vector<std::string>& known) {
  const Setting* list = table.find("regions");
  if (list == nullptr) return {};
  std::vector<std::string> regions = list->texts();
  if (regions.empty()) list->reject("must name a region at least; leave the key out for all");
  for (const Setting& item : list->items()) {
    const std::string& region = known[item.choice(known)];
    if (std::ranges::count(regions, region) > 1) item.reject(fmt::format("'{}' is named twice", region));
  }
  return regions;
}

std::vector<Band> read_bands(const Setting& list) {
  std::vector<Band> bands;
  for (const Setting& entry : list.items()) {
    entry.allow({"up_to", "keep"});
    const Range above_last{bands.empty() ? 0 : bands.back().up_to, infinity, true, false};
    bands.push_back({entry.at("up_to").number(above_last), entry.at("keep").number(unit_interval)});
  }
  if (bands.empty() || std::isfinite(bands.back().up_to)) list.reject("the last band must have up_to = inf");
  return bands;
}

std::vector<std::string> treaty_keys(const Setting& table, TreatyType type) {
  std::vector<std::string> keys{"name", "regions", "group", "per_region", "order", "share"};
  if (table.key() == "treaty") keys.emplace_back("type");
  switch (type) {
    case TreatyType::layer:
      keys.emplace_back("subject");
      [[fallthrough]];
    case TreatyType::stop_loss:
      keys.insert(keys.end(), {"width", "attachment", "ler", "brokerage", "sd_load", "wang", "rate_on_line",
                               "minimum_rate_on_line"});
      break;
    case TreatyType::quota_share:
      keys.emplace_back("commission");
      break;
    case TreatyType::banded:
      keys.emplace_back("bands");
      break;
  }
  return keys;
}

void read_price(const Setting& table, Treaty& treaty) {
  if (const Setting* load = either(table, "sd_load", "wang"))
    (load->key() == "wang" ? treaty.wang : treaty.sd_load) = load->number({0, 10, false, false});
  treaty.rate_on_line = table.optional_number("rate_on_line", unit_interval);
  treaty.minimum_rate_on_line = table.number_or("minimum_rate_on_line", 0, unit_interval);
  if (std::isinf(treaty.layer.width) && (treaty.rate_on_line || treaty.minimum_rate_on_line > 0))
    table.at("width").reject("a rate on line is a share of the limit, so the width must be finite");
  if (!treaty.rate_on_line) return;
  // An override has no way to take the file's other prices out.
  for (const char* key : {"brokerage", "sd_load", "wang", "minimum_rate_on_line"})
    if (const Setting* other = table.find(key);
        other != nullptr && (other->overridden() || !table.at("rate_on_line").overridden()))
      other->reject("does not apply beside rate_on_line, which is the whole price");
  treaty.brokerage = treaty.minimum_rate_on_line = 0;
  treaty.sd_load = treaty.wang = std::nullopt;
}

Treaty read_treaty(const Setting& table, const std::vector<std::string>& regions, bool needs_order) {
  const bool cover = table.key() == "cover";
  // A misspelt key is named before the missing type is.
  if (!cover && table.find("type") == nullptr)
    table.allow({"type", "name", "regions", "group", "per_region", "order", "share", "subject", "width", "attachment",
                 "ler", "brokerage", "commission", "bands", "sd_load", "wang", "rate_on_line", "minimum_rate_on_line"});
  Treaty treaty;
  if (!cover) treaty.type = read_choice<TreatyType>(table.at("type"));
  table.allow(treaty_keys(table, treaty.type));
  treaty.name = table.text_or("name", "");
  if (treaty.type == TreatyType::layer) treaty.subject = read_choice<Subject>(table.at("subject"));
  treaty.regions = read_regions(table, regions);
  treaty.group = read_group_key(table);
  treaty.per_region = table.flag_or("per_region", false);
  if (!cover && needs_order && table.find("order") == nullptr)
    table.reject(
        "a model with several treaties must give each an 'order': equal orders see the same subject, as in a "
        "tower, and a higher order sees what the lower ones leave");
  treaty.order = static_cast<int>(table.integer_or("order", 1, 1, 100));
  const bool quota = treaty.type == TreatyType::quota_share;
  treaty.share = quota ? table.at("share").number(unit_interval) : table.number_or("share", 1, unit_interval);
  treaty.brokerage = table.number_or("brokerage", 0, non_negative);
  treaty.commission = table.number_or("commission", 0, unit_interval);
  if (treaty.type == TreatyType::banded) treaty.bands = read_bands(table.at("bands"));
  if (traits_of(treaty.type).has_layer) {
    treaty.layer = read_layer(table);
    read_price(table, treaty);
  }
  return treaty;
}

// The scopes are worked out after each treaty, so that a fault is reported at the treaty that brings it in.
void read_treaties(const Setting& table, const Case& owner, Model& model) {
  const std::vector<std::size_t> held = series_of(owner, model);
  const std::vector<std::string> regions = regions_of(owner, model);
  const bool several = table.tables("cover").size() + table.tables("treaty").size() > 1;
  for (const char* key : {"cover", "treaty"})
    for (const Setting& entry : table.tables(key)) {
      model.treaties.push_back(read_treaty(entry, regions, several));
      try {
        static_cast<void>(treaty_scopes(owner, model, held));
      } catch (const InputError& error) {
        entry.reject(error.what());
      }
    }
}

void check_actual_premiums(const Setting& key, const Case& owner, const Model& model) {
  if (model.pool != Pool::full) key.reject("actual premiums apply to a full pool only");
  for (const std::size_t index : series_of(owner, model))
    if (!owner.series[index].premium_rate)
      key.reject(fmt::format("the series '{}' has no premium_rate", owner.series[index].label()));
}

}  // namespace

Model read_model(const Setting& table, const Case& owner) {
  std::vector<std::string> keys{"name",    "pool",    "regions",         "layer",
                                "premium", "loading", "initial_surplus", "initial_surplus_multiple",
                                "cover",   "treaty",  "allocate",        "charge_treaties"};
  std::ranges::copy(rule_keys(), std::back_inserter(keys));
  table.allow(keys);
  Model model{table.at("name").text(), read_choice<Pool>(table.at("pool"))};
  if (model.name.empty()) table.at("name").reject("must not be empty");
  model.regions = read_regions(table, regions_of(owner, model));
  if (model.pool == Pool::reinsurance) {
    table.at("layer").allow({"width", "attachment", "ler"});
    model.layer = read_layer(table.at("layer"));
  } else if (table.find("layer") != nullptr && !table.at("pool").overridden()) {
    table.at("layer").reject(
        "applies only where pool = \"reinsurance\"; a full pool buys a layer as a [[model.cover]]");
  }
  model.premium = read_choice_or(table, "premium", model.premium);
  if (model.premium == PremiumBasis::actual) check_actual_premiums(table.at("premium"), owner, model);
  model.loading = table.number_or("loading", 0, {-1, infinity, false, true});
  if (const Setting* surplus = either(table, "initial_surplus", "initial_surplus_multiple")) {
    if (surplus->key() == "initial_surplus")
      model.initial_surplus = surplus->number({0, 1e30, false, false});
    else
      model.initial_surplus_multiple = surplus->number({0, 1e9, false, false});
  }
  model.allocate = table.flag_or("allocate", false);
  model.charge_treaties = table.flag_or("charge_treaties", false);
  read_rules(table, model);
  read_treaties(table, owner, model);
  return model;
}

}  // namespace granary
