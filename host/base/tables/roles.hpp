#pragma once

#include "host/base/tables/table.hpp"

/// The headers that insurers' files use for the columns that several commands read.
namespace granary::roles {

inline Role year() {
  return {"year",
          {"crop year",
           "commodity year",
           "reinsurance year",
           "underwriting year",
           "uw year",
           "policy year",
           "harvest year",
           "accident year",
           "loss year",
           "fiscal year",
           "season",
           "yr",
           "année",
           "annee",
           "jahr",
           "año",
           "ano",
           "period",
           "date",
           "commodity year identifier",
           "ref date",
           "ano apolice",
           "safra",
           "campaña",
           "anno",
           "年份",
           "年度"}};
}

inline Role region() {
  return {"region",
          {"region name",
           "state",
           "state abbrv",
           "state abbreviation",
           "state name",
           "province",
           "prov",
           "territory",
           "district",
           "zone",
           "county",
           "county name",
           "municipality",
           "country",
           "location",
           "member",
           "région",
           "región",
           "bundesland",
           "state code",
           "location state abbreviation",
           "location state name",
           "location county name",
           "geo",
           "provincia",
           "estado",
           "uf",
           "sg uf propriedade",
           "regione",
           "省份",
           "地区"}};
}

inline Role crop() {
  return {
      "crop",
      {"crop name", "commodity name", "commodity", "crop type", "product", "line of business", "culture", "kultur",
       "cultivo", "crop code", "commodity code", "cultura", "nm cultura global", "coltura", "type of crop", "作物"}};
}

inline Role liability() {
  return {"liability",
          {"liabilities",
           "total liability",
           "liability amount",
           "gross liability",
           "sum insured",
           "sums insured",
           "total sum insured",
           "insured value",
           "total insured value",
           "insured amount",
           "amount insured",
           "tsi",
           "tiv",
           "exposure",
           "coverage",
           "capital assuré",
           "versicherungssumme",
           "suma asegurada",
           "capital asegurado",
           "capitaux assurés",
           "importância segurada",
           "vl limite garantia",
           "valore assicurato",
           "保险金额"},
          ColumnKind::amount};
}

inline Role indemnity() {
  return {"indemnity",
          {"indemnities",    "total indemnity",   "indemnity amount", "gross indemnity",
           "indemnity paid", "claims paid",       "paid claims",      "claim amount",
           "claims amount",  "losses paid",       "paid losses",      "paid loss",
           "loss amount",    "incurred losses",   "incurred claims",  "claims incurred",
           "total claims",   "total losses",      "losses",           "loss",
           "payout",         "payouts",           "claims",           "paid",
           "indemnité",      "indemnités",        "entschädigung",    "indemnización",
           "amount paid",    "paid amount",       "amount of claims", "indemnizaciones",
           "indenização",    "valor indenização", "risarcimenti",     "赔款"},
          ColumnKind::amount};
}

inline Role premium() {
  return {"premium",
          {"premiums", "total premium", "total prem", "total premium amount", "premium amount", "gross premium",
           "written premium", "gross written premium", "earned premium", "gwp", "prem", "prime", "prämie", "prima",
           "prêmio", "vl premio liquido", "保费"},
          ColumnKind::amount};
}

/// Indemnity over liability.
inline Role loss_cost() {
  return {"loss cost",
          {"loss cost ratio", "lcr", "burn rate", "burn cost", "burning cost", "loss rate", "indemnity rate",
           "damage ratio", "schadensatz"},
          ColumnKind::rate};
}

/// Indemnity over premium.
inline Role loss_ratio() {
  return {"loss ratio",
          {"claims ratio", "claim ratio", "lr", "schadenquote", "sinistralidade", "siniestralidad", "赔付率"},
          ColumnKind::rate};
}

}  // namespace granary::roles
