"""Small studies for the tests, written as TOML."""

import json
import math

import h5py
import numpy as np


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)} = {toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple | np.ndarray):
        return "[" + ", ".join(toml(item) for item in value) + "]"
    if isinstance(value, float):
        return "inf" if math.isinf(value) else repr(float(value))
    return json.dumps(value)


def write(program, name="study.toml", **tables):
    tables["simulation"] = {"paths": 1000, "years": 5, "pricing_draws": 4096, **tables.get("simulation", {})}
    (program.folder / name).write_text("".join(f"{key} = {toml(value)}\n" for key, value in tables.items()))
    return name


def series(region, family="gamma", liability=1000.0, **keys):
    if family in ("gamma", "weibull", "loglogistic"):
        keys = {"shape": 2.5, "scale": 0.05, **keys}
    return {"region": region, "family": family, "liability": liability, **keys}


def constant(region, loss_cost, liability, **keys):
    """A series that is at the cap in every year. Its study must have cap = loss_cost."""
    return series(region, "lognormal", liability, mu=math.log(100 * loss_cost), sigma=0.01, **keys)


def full(name="pool", **keys):
    return {"name": name, "pool": "full", **keys}


def cover(subject="all", **keys):
    start = {} if "attachment" in keys else {"ler": 0.9}
    return {"subject": subject, "width": 0.1, "brokerage": 0.25, **start, **keys}


FAMILIES = [
    {"family": "loglogistic", "shape": 2.5, "scale": 0.08},
    {"family": "gamma", "shape": 0.7, "scale": 0.1, "zero_probability": 0.2},
    {"family": "weibull", "shape": 1.6, "scale": 0.09},
    {"family": "lognormal", "mu": -2.7, "sigma": 0.9},
    {"family": "logitnormal", "mu": -2.4, "sigma": 0.8, "zero_probability": 0.05},
]


def mixed_series(count):
    """Every family, both groups, and growth that is not in proportion."""
    return [
        {
            "region": f"R{i // 2}",
            "group": ["retained", "ceded"][i % 2],
            "liability": 1000.0 + 170 * (i % 7),
            "liability_growth": 0.02 * (i % 4 - 1),
            **FAMILIES[i % len(FAMILIES)],
        }
        for i in range(count)
    ]


def every_kind_of_model():
    layer = {"width": 0.1, "ler": 0.9}
    bands = [{"up_to": 0.7, "keep": 0.3}, {"up_to": 1.5, "keep": 0.8}, {"up_to": math.inf, "keep": 0.1}]
    return [
        full("plain", initial_surplus_multiple=1),
        full("covered", initial_surplus_multiple=0.5, cover=[cover(), cover("retained", attachment=0.2)]),
        {"name": "layered", "pool": "reinsurance", "layer": layer, "loading": 0.35, "cover": [cover("claims")]},
        full(
            "treaties",
            loading=0.1,
            treaty=[
                {"type": "quota_share", "share": 0.3, "commission": 0.1, "order": 1},
                {"type": "banded", "bands": bands, "order": 2},
                {"type": "stop_loss", "attachment": 1.1, "width": 0.3, "share": 0.8, "brokerage": 0.2, "order": 3},
            ],
        ),
    ]


RULES = {
    "costs": {"expense_ratio": 0.04, "borrowing_rate": 0.09},
    "experience": {"experience": {"years": 4, "lag": 1}},
    "load": {"surplus_load": {"target": 2, "years": 5, "min": -0.15, "max": 0.35}},
    "table": {"surplus_load": {"table": [{"surplus": s, "load": x} for s, x in [(-1, 0.4), (0.5, 0.2), (2, -0.1)]]}},
    "backstop": {"backstop": {"deductible": 0.025, "share": 0.75, "cost": 0.05}},
    "call": {"capital_call": {"floor": 0.25, "limit": 0.2}},
    "dividend": {"dividend": {"ceiling": 2, "share": 0.3}},
}
RULES["everything"] = {key: value for name in RULES if name != "table" for key, value in RULES[name].items()}


def read(path, *names):
    with h5py.File(path) as file:
        found = [file[name].asstr()[:] if file[name].dtype == object else file[name][:] for name in names]
    return found[0] if len(found) == 1 else found


def by_name(summary):
    return {model["name"]: model for model in summary["models"]}
