#include "host/models/copula/copula.hpp"

#include <fmt/core.h>

#include "host/base/core/invariant.hpp"
#include "host/models/copula/t_tables.hpp"

namespace granary {

std::vector<std::string> copula_names() {
  return {copula_name(Copula::independent), copula_name(Copula::gaussian), copula_name(Copula::t)};
}

std::string copula_name(Copula kind) {
  switch (kind) {
    case Copula::independent:
      return "independent";
    case Copula::gaussian:
      return "gaussian";
    case Copula::t:
      return "t";
  }
  unreachable();
}

bool CopulaLaw::has_correlations() const {
  switch (kind) {
    case Copula::independent:
      return false;
    case Copula::gaussian:
    case Copula::t:
      return true;
  }
  unreachable();
}

bool CopulaLaw::has_df() const {
  switch (kind) {
    case Copula::independent:
    case Copula::gaussian:
      return false;
    case Copula::t:
      return true;
  }
  unreachable();
}

CopulaLaw CopulaLaw::simplified() const {
  switch (kind) {
    case Copula::independent:
    case Copula::gaussian:
      return *this;
    case Copula::t:
      return df < gaussian_df ? *this : gaussian();
  }
  unreachable();
}

std::optional<TTable> CopulaLaw::t_table() const {
  switch (simplified().kind) {
    case Copula::independent:
    case Copula::gaussian:
      return std::nullopt;
    case Copula::t:
      return tabulate_t(df);
  }
  unreachable();
}

std::string CopulaLaw::describe() const {
  switch (kind) {
    case Copula::independent:
      return "no copula";
    case Copula::gaussian:
      return "a Gaussian copula";
    case Copula::t:
      return fmt::format("a t copula with {:g} degrees of freedom", df);
  }
  unreachable();
}

}  // namespace granary
