"""Writes the synthetic tables that configs/ruin-history.toml and configs/index.toml read."""

from pathlib import Path

import numpy as np

DATA = Path(__file__).resolve().parents[1] / "configs/data"


def claims(random: np.random.Generator) -> list[str]:
    """Twelve years of a two-line autoregression whose gamma innovations share a part."""
    coefficients = np.array([[0.42, 0.31], [0.12, 0.25]])
    state = np.array([2.8, 1.1])
    rows = ["month,motor,health"]
    for month in range(144):
        state = coefficients @ state + (1 + random.gamma(1.0) + random.gamma(1.5, size=2)) * [0.357, 0.143]
        rows.append(f"{2012 + month // 12}-{month % 12 + 1:02},{state[0]:.3f},{state[1]:.3f}")
    return rows


def rain_and_yield(random: np.random.Generator) -> list[str]:
    """Lognormal rainfall and a rising yield, under a Gaussian copula."""
    rows = ["district,year,rain_mm,yield_t_ha"]
    for district, level, rho in [("North", 4.2, 0.75), ("Central", 5.0, 0.62), ("South", 3.6, 0.5)]:
        for year in range(1984, 2024):
            wet, other = random.normal(size=2)
            crop = level + 0.04 * (year - 1984) + 0.5 * (rho * wet + np.sqrt(1 - rho**2) * other)
            rows.append(f"{district},{year},{420 * np.exp(0.3 * wet):.0f},{crop:.2f}")
    return rows


if __name__ == "__main__":
    for name, make in [("synthetic-claims.csv", claims), ("synthetic-rain-yield.csv", rain_and_yield)]:
        (DATA / name).write_text("\n".join(make(np.random.default_rng(1))) + "\n")
