"""The pool model in plain double precision, on the random words that docs/reproducibility.md describes."""

import numpy as np
from scipy import special, stats

MASK = np.uint64(0xFFFFFFFF)


def philox(seed, purpose, paths, index):
    x = [np.full_like(paths, index), np.full_like(paths, purpose), paths & MASK, paths >> np.uint64(32)]
    key = [seed & 0xFFFFFFFF, seed >> 32]
    for _ in range(10):
        first, second = x[0] * np.uint64(0xD2511F53), x[2] * np.uint64(0xCD9E8D57)
        high = [first >> np.uint64(32), second >> np.uint64(32)]
        x = [high[1] ^ x[1] ^ np.uint64(key[0]), second & MASK, high[0] ^ x[3] ^ np.uint64(key[1]), first & MASK]
        key = [(key[0] + 0x9E3779B9) & 0xFFFFFFFF, (key[1] + 0xBB67AE85) & 0xFFFFFFFF]
    return [word.astype(np.uint32) for word in x]


def four_normals(words):
    normals = []
    for radial, half in zip(words[:2], [words[2] >> 16, words[2] & 0xFFFF], strict=True):
        u = (radial.view(np.int32) + 0.5) / 2**31
        radius = np.sign(u) * np.sqrt(-2 * np.log(np.abs(u)))
        angle = (half.astype(np.uint16).view(np.int16) + 0.5) / 2**15 * np.pi / 2
        normals += [radius * np.cos(angle), radius * np.sin(angle)]
    return normals


def year_normals(seed, paths, year, count):
    blocks, spare = divmod(count, 4)
    words = [philox(seed, 0, paths, 1024 * year + block) for block in range(blocks)]
    for block in range(3, blocks, 4):
        words[block] = [words[earlier][3] for earlier in range(block - 3, block)]
    normals = [z for block in words for z in four_normals(block)]
    if spare:
        age = year % (4 // spare)
        normals += four_normals(philox(seed, 0, paths, 1024 * (year - age) + blocks))[age * spare : (age + 1) * spare]
    return np.array(normals)


def quantile(series, p):
    if series["family"] == "logitnormal":
        return special.expit(stats.norm.ppf(p, series["mu"], series["sigma"]))
    if series["family"] == "lognormal":
        return np.exp(stats.norm.ppf(p, series["mu"], series["sigma"]))
    family = {"gamma": stats.gamma, "weibull": stats.weibull_min, "loglogistic": stats.fisk}[series["family"]]
    return family.ppf(p, series["shape"], scale=series["scale"])


def loss_costs(study, year):
    """By series and path."""
    seed, paths = study["simulation"]["seed"], np.arange(study["simulation"]["paths"], dtype=np.uint64)
    z = year_normals(seed, paths, year, len(study["series"]))
    shock, scale = four_normals(philox(seed, 1, paths, year // 2))[2 * (year % 2) :][:2]
    dependence = study.get("dependence", {})
    if dependence:
        z = np.linalg.cholesky(2 * np.sin(np.pi / 6 * np.array(dependence["spearman"]))) @ z
    if df := dependence.get("df"):
        uniforms = stats.t.cdf(z * np.sqrt(df / stats.chi2.isf(stats.norm.cdf(scale), df)), df)
    else:
        uniforms = stats.norm.cdf(z)
    costs = []
    for series, u in zip(study["series"], uniforms, strict=True):
        zero = series.get("zero_probability", 0)
        costs.append(np.minimum(quantile(series, np.maximum(u - zero, 0) / (1 - zero)), 1))
    if "shock" in study:
        struck = shock > stats.norm.isf(study["shock"]["probability"])
        return np.maximum(costs, struck * study["shock"]["loss_cost"])
    return np.array(costs)


def liabilities(study, year):
    return np.array([s["liability"] * max(0, 1 + s["liability_growth"] * year) for s in study["series"]])
