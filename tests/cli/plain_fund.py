"""A managed fund in plain double precision, step by step as docs/managed.md states it."""

from dataclasses import dataclass

import numpy as np


@dataclass
class Years:
    """By year, and for the last two by path as well."""

    liability: np.ndarray
    expected: np.ndarray
    treaty_cost: np.ndarray
    claims: np.ndarray
    recovered: np.ndarray


def base_premium(model, years, t):
    pure = years.expected[t] + 0 * years.claims[t]
    if rule := model.get("experience"):
        last = t - rule["lag"]
        first_rate = years.expected[0] / years.liability[0] + 0 * pure
        rates = [
            years.claims[s] / years.liability[s] if s >= 0 else first_rate for s in range(last - rule["years"], last)
        ]
        pure = years.liability[t] * np.mean(rates, axis=0)
    return (1 + model.get("loading", 0)) * pure


def load(rule, base, surplus, expected):
    if not rule:
        return 0
    if "table" in rule:
        points = np.array([[point["surplus"], point["load"]] for point in rule["table"]])
        return base * np.interp(surplus / expected, *points.T)
    return np.clip((rule["target"] * expected - surplus) / rule["years"], rule["min"] * base, rule["max"] * base)


def follow(model, years, interest, initial):
    """Each year's surplus, premium, call, dividend and backstop payment, by year and path."""
    backstop = model.get("backstop", {"deductible": 0, "share": 0, "cost": 0})
    call = model.get("capital_call", {"floor": 0, "limit": 0})
    dividend = model.get("dividend", {"ceiling": 0, "share": 0})
    surplus, rows = initial + 0 * years.claims[0], []
    for t, expected in enumerate(years.expected):
        base = base_premium(model, years, t)
        premium = base + load(model.get("surplus_load"), base, surplus, expected)
        kept = 1 - model.get("expense_ratio", 0) - backstop["cost"]
        reserves = np.maximum(surplus, 0) * (1 + interest) + premium * kept - years.treaty_cost[t]
        debt = np.maximum(-surplus, 0) * (1 + model.get("borrowing_rate", interest))
        net = years.claims[t] - years.recovered[t]
        uncovered = net - np.maximum(reserves, 0) - backstop["deductible"] * years.liability[t]
        paid = backstop["share"] * np.maximum(uncovered, 0)
        surplus = reserves - debt - net + paid
        called = np.clip(call["floor"] * expected - surplus, 0, call["limit"] * expected)
        surplus = surplus + called
        paid_out = dividend["share"] * np.maximum(surplus - dividend["ceiling"] * expected, 0)
        surplus = surplus - paid_out
        rows.append([surplus, premium, called, paid_out, paid])
    return dict(zip(["surplus", "premium", "call", "dividend", "backstop"], np.swapaxes(rows, 0, 1), strict=True))


def least_capital(model, years, interest, most):
    """For each path, by bisection. It is `most` where that is not enough."""
    low = 0 * years.claims[0]
    high = low + most
    for _ in range(40):
        middle = (low + high) / 2
        survives = (follow(model, years, interest, middle)["surplus"] >= 0).all(axis=0)
        low, high = np.where(survives, low, middle), np.where(survives, middle, high)
    return high
