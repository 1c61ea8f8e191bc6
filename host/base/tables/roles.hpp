#pragma once

#include "host/base/tables/table.hpp"

/// The headers that insurers' files use for the columns that several commands read.
namespace granary::roles {

inline Role year() {
  return {"year",
          {"crop year", "commodity year", "reinsurance year", "underwriting year", "uw year", "policy year",
           "harvest year", "accident year", "loss year", "fiscal year", "season", "yr", "année", "annee", "jahr", "año",
           "ano", "period", "date"}};
}

inline Role region() {
  return {"region", {"region name",  "state",    "state abbrv", "state abbreviation",
                     "state name",   "province", "prov",        "territory",
                     "district",     "zone",     "county",      "county name",
                     "municipality", "country",  "location",    "member",
                     "région",       "región",   "bundesland",  "state code"}};
}

inline Role crop() {
  return {"crop",
          {"crop name", "commodity name", "commodity", "crop type", "product", "line of business", "culture", "kultur",
           "cultivo", "crop code", "commodity code"}};
}

inline Role liability() {
  return {"liability",
          {"liabilities", "total liability", "liability amount", "gross liability", "sum insured", "sums insured",
           "total sum insured", "insured value", "total insured value", "insured amount", "amount insured", "tsi",
           "tiv", "exposure", "coverage", "capital assuré", "versicherungssumme", "suma asegurada"}};
}

inline Role indemnity() {
  return {"indemnity", {"indemnities",    "total indemnity", "indemnity amount", "gross indemnity",
                        "indemnity paid", "claims paid",     "paid claims",      "claim amount",
                        "claims amount",  "losses paid",     "paid losses",      "paid loss",
                        "loss amount",    "incurred losses", "incurred claims",  "claims incurred",
                        "total claims",   "total losses",    "losses",           "loss",
                        "payout",         "payouts",         "claims",           "paid",
                        "indemnité",      "indemnités",      "entschädigung",    "indemnización"}};
}

inline Role premium() {
  return {"premium",
          {"premiums", "total premium", "total prem", "total premium amount", "premium amount", "gross premium",
           "written premium", "gross written premium", "earned premium", "gwp", "prem", "prime", "prämie", "prima"}};
}

}  // namespace granary::roles
