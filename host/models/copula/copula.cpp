#include "host/models/copula/copula.hpp"

#include <fmt/format.h>

#include "host/base/core/invariant.hpp"
#include "host/models/copula/frailty.hpp"
#include "host/models/copula/t_tables.hpp"

namespace granary {

std::vector<std::string> copula_names() {
  return {copula_name(Copula::independent), copula_name(Copula::gaussian), copula_name(Copula::t),
          copula_name(Copula::gumbel), copula_name(Copula::clayton)};
}

std::string copula_name(Copula kind) {
  switch (kind) {
    case Copula::independent:
      return "independent";
    case Copula::gaussian:
      return "gaussian";
    case Copula::t:
      return "t";
    case Copula::gumbel:
      return "gumbel";
    case Copula::clayton:
      return "clayton";
  }
  unreachable();
}

bool CopulaLaw::has_correlations() const {
  switch (kind) {
    case Copula::independent:
    case Copula::gumbel:
    case Copula::clayton:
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
    case Copula::gumbel:
    case Copula::clayton:
      return false;
    case Copula::t:
      return true;
  }
  unreachable();
}

bool CopulaLaw::has_kendall() const {
  switch (kind) {
    case Copula::independent:
    case Copula::gaussian:
    case Copula::t:
      return false;
    case Copula::gumbel:
    case Copula::clayton:
      return true;
  }
  unreachable();
}

double CopulaLaw::theta() const {
  switch (kind) {
    case Copula::independent:
    case Copula::gaussian:
    case Copula::t:
      return absent;
    case Copula::gumbel:
      return 1 / (1 - kendall);
    case Copula::clayton:
      return 2 * kendall / (1 - kendall);
  }
  unreachable();
}

CopulaLaw CopulaLaw::simplified() const {
  constexpr double least_kendall = 1e-6;
  switch (kind) {
    case Copula::independent:
    case Copula::gaussian:
      return *this;
    case Copula::t:
      return df < gaussian_df ? *this : gaussian();
    case Copula::gumbel:
    case Copula::clayton:
      return kendall >= least_kendall ? *this : CopulaLaw{};
  }
  unreachable();
}

std::optional<TTable> CopulaLaw::t_table() const {
  switch (simplified().kind) {
    case Copula::independent:
    case Copula::gaussian:
    case Copula::gumbel:
    case Copula::clayton:
      return std::nullopt;
    case Copula::t:
      return tabulate_t(df);
  }
  unreachable();
}

std::optional<FrailtyTable> CopulaLaw::frailty_table() const {
  if (!simplified().has_kendall()) return std::nullopt;
  return Frailty(*this).table();
}

std::string CopulaLaw::describe() const {
  switch (kind) {
    case Copula::independent:
      return "no copula";
    case Copula::gaussian:
      return "a Gaussian copula";
    case Copula::t:
      return fmt::format("a t copula with {:g} degrees of freedom", df);
    case Copula::gumbel:
      return fmt::format("a Gumbel copula with a Kendall's tau of {:.3g}", kendall);
    case Copula::clayton:
      return fmt::format("a Clayton copula, turned toward large losses, with a Kendall's tau of {:.3g}", kendall);
  }
  unreachable();
}

}  // namespace granary
