"""Writes the synthetic hail claims and weather that configs/rank.toml reads. bench/rank.py makes larger ones."""

from pathlib import Path

import numpy as np

CROPS = np.array(["wheat", "barley", "maize", "apples", "grapes", "apricots"])


def write_weather(file: Path, stations: int, dates: np.ndarray, random: np.random.Generator) -> None:
    """Fixed stations on regular dates: warmer to the south and in July, wetter to the east."""
    lon = np.concatenate([[30, 30, 36, 36], random.uniform(30, 36, stations - 4)])
    lat = np.concatenate([[37, 41, 37, 41], random.uniform(37, 41, stations - 4)])
    with file.open("w") as out:
        out.write("station,lon,lat,date,tmax_c,precip_mm\n")
        for date in dates:
            day = (date - date.astype("datetime64[Y]")).astype(int)
            heat = 27 - 2.5 * (lat - 39) + 4 * np.cos((day - 200) / 58) + random.normal(0, 0.7, stations)
            rain = np.exp(3 + 0.25 * (lon - 33) + random.normal(0, 0.15) + random.normal(0, 0.1, stations))
            out.writelines(
                f"S{i + 1},{lon[i]:.3f},{lat[i]:.3f},{date},{heat[i]:.1f},{rain[i]:.1f}\n" for i in range(stations)
            )


def write_claims(file: Path, count: int, years: range, random: np.random.Generator) -> None:
    """Summer hail. Wheat dominates the north, and crops are mixed in the south. Some lots claim twice."""
    lots = int(count * 0.85)
    lot = np.concatenate([np.arange(lots), random.integers(lots, size=count - lots)])
    lon, lat = random.uniform(30, 36, lots), random.uniform(37, 41, lots)
    year = random.integers(len(years), size=lots)
    odds = np.exp(-np.outer(0.3 * (lat - 37) + 0.05 * (36 - lon), np.arange(len(CROPS))))
    crop = (odds.cumsum(axis=1) < random.uniform(size=(lots, 1)) * odds.sum(axis=1, keepdims=True)).sum(axis=1)
    date = np.array([f"{y}-05-01" for y in years], dtype="datetime64[D]")[year[lot]] + random.integers(120, size=count)
    amount = random.lognormal(0, 0.4, len(years))[year[lot]] * random.gamma(3, 900, count)
    rows = zip(lot // 20 + 1, lot % 20 + 1, lon[lot], lat[lot], date.astype(str), CROPS[crop[lot]], amount, strict=True)
    with file.open("w") as out:
        out.write("village,lot,lon,lat,date,crop,amount\n")
        out.writelines("{},{},{:.3f},{:.3f},{},{},{:.0f}\n".format(*row) for row in rows)


if __name__ == "__main__":
    data = Path(__file__).resolve().parents[1] / "configs/data"
    seasons = range(2012, 2024)
    months = np.array([f"{year}-{month:02}-02" for year in seasons for month in (4, 7, 9)], dtype="datetime64[D]")
    write_weather(data / "synthetic-hail-weather.csv", 16, months, np.random.default_rng(1))
    write_claims(data / "synthetic-hail-claims.csv", 1500, seasons, np.random.default_rng(2))
