"""The types of each function's keywords. tools/python_keywords.py writes them from the library's options."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, TypedDict

from granary.result import Result

Path = str | os.PathLike[str]
Table = Any  # A path, a DataFrame, a Series, an array, or a dict of columns.
COMMANDS = (
    "assess",
    "run",
    "stress",
    "optimize",
    "loading",
    "years",
    "segregate",
    "prepare",
    "merge",
    "inspect",
    "fit",
    "ruin",
    "index",
    "rank",
    "weather fit",
    "weather events",
    "weather price",
    "bench",
    "synthesize",
)


class Assess(TypedDict, total=False):
    column: str | Sequence[str] | Mapping[str, Any]
    on_level: Table
    first_year: int
    last_year: int
    missing_indemnity: str | Sequence[Any]
    repeated_rows: str | Sequence[Any]
    keep_totals: bool
    where: str | Sequence[str] | Mapping[str, Any]
    encoding: str | Sequence[Any]
    decimal: str | Sequence[Any]
    missing: str | Sequence[str] | Mapping[str, Any]
    column_unit: str | Sequence[str] | Mapping[str, Any]
    survival: float
    cost_of_capital: float
    capital: float
    brokerage: float
    ceded_brokerage: float
    alone_brokerage: float
    wang: float
    resamples: int
    no_backtest: bool
    no_tornado: bool
    details: bool
    write_study: Path
    set: str | Sequence[str] | Mapping[str, Any]
    paths: int
    seed: int
    families: str | Sequence[str] | Mapping[str, Any]
    criterion: str | Sequence[Any]
    trend: str | Sequence[Any]
    method: str | Sequence[Any]
    unit: str | Sequence[Any]
    share: float
    tolerance: float
    objective: str | Sequence[Any]
    retain: str | Sequence[str] | Mapping[str, Any]
    cede: str | Sequence[str] | Mapping[str, Any]
    population: int
    generations: int
    holdout: int
    split: Table
    device: str | Sequence[Any]
    threads: int
    batch: int
    output: Path
    no_report: bool
    progress: bool


class Run(TypedDict, total=False):
    survival_se: float
    allocate: str | Sequence[str] | Mapping[str, Any]
    sample_paths: int
    set: str | Sequence[str] | Mapping[str, Any]
    paths: int
    seed: int
    history: Table | Sequence[Table]
    column: str | Sequence[str] | Mapping[str, Any]
    on_level: Table
    first_year: int
    last_year: int
    missing_indemnity: str | Sequence[Any]
    repeated_rows: str | Sequence[Any]
    keep_totals: bool
    where: str | Sequence[str] | Mapping[str, Any]
    encoding: str | Sequence[Any]
    decimal: str | Sequence[Any]
    missing: str | Sequence[str] | Mapping[str, Any]
    column_unit: str | Sequence[str] | Mapping[str, Any]
    families: str | Sequence[str] | Mapping[str, Any]
    criterion: str | Sequence[Any]
    trend: str | Sequence[Any]
    as_if: bool
    method: str | Sequence[Any]
    unit: str | Sequence[Any]
    share: float
    tolerance: float
    objective: str | Sequence[Any]
    retain: str | Sequence[str] | Mapping[str, Any]
    cede: str | Sequence[str] | Mapping[str, Any]
    population: int
    generations: int
    holdout: int
    split: Table
    write_study: Path
    device: str | Sequence[Any]
    threads: int
    batch: int
    output: Path
    no_report: bool
    shard: str | Sequence[Any]
    checkpoint: Path
    checkpoint_every: float
    resamples: int
    resample_paths: int
    dry_run: bool
    progress: bool


class Stress(TypedDict, total=False):
    grid: str | Sequence[str] | Mapping[str, Any]
    scenario: str | Sequence[str] | Mapping[str, Any]
    hold_premiums: bool
    set: str | Sequence[str] | Mapping[str, Any]
    paths: int
    seed: int
    checkpoint: Path
    checkpoint_every: float
    device: str | Sequence[Any]
    threads: int
    output: Path
    no_report: bool
    progress: bool


class Optimize(TypedDict, total=False):
    model: str | Sequence[Any]
    survival: float
    deficit: float
    frontier: bool
    attachment: str | Sequence[Any]
    width: str | Sequence[Any]
    placed: str | Sequence[Any]
    retained: float | Sequence[float]
    steps: int
    subject: str | Sequence[Any]
    brokerage: float
    sd_load: float
    wang: float
    minimum_rate_on_line: float
    write_study: Path
    set: str | Sequence[str] | Mapping[str, Any]
    paths: int
    seed: int
    history: Table | Sequence[Table]
    column: str | Sequence[str] | Mapping[str, Any]
    on_level: Table
    first_year: int
    last_year: int
    missing_indemnity: str | Sequence[Any]
    repeated_rows: str | Sequence[Any]
    keep_totals: bool
    where: str | Sequence[str] | Mapping[str, Any]
    encoding: str | Sequence[Any]
    decimal: str | Sequence[Any]
    missing: str | Sequence[str] | Mapping[str, Any]
    column_unit: str | Sequence[str] | Mapping[str, Any]
    families: str | Sequence[str] | Mapping[str, Any]
    criterion: str | Sequence[Any]
    trend: str | Sequence[Any]
    as_if: bool
    method: str | Sequence[Any]
    unit: str | Sequence[Any]
    share: float
    tolerance: float
    objective: str | Sequence[Any]
    retain: str | Sequence[str] | Mapping[str, Any]
    cede: str | Sequence[str] | Mapping[str, Any]
    population: int
    generations: int
    holdout: int
    split: Table
    device: str | Sequence[Any]
    threads: int
    output: Path
    no_report: bool
    progress: bool


class Loading(TypedDict, total=False):
    model: str | Sequence[str] | Mapping[str, Any]
    survival: float
    set: str | Sequence[str] | Mapping[str, Any]
    paths: int
    seed: int
    history: Table | Sequence[Table]
    column: str | Sequence[str] | Mapping[str, Any]
    on_level: Table
    first_year: int
    last_year: int
    missing_indemnity: str | Sequence[Any]
    repeated_rows: str | Sequence[Any]
    keep_totals: bool
    where: str | Sequence[str] | Mapping[str, Any]
    encoding: str | Sequence[Any]
    decimal: str | Sequence[Any]
    missing: str | Sequence[str] | Mapping[str, Any]
    column_unit: str | Sequence[str] | Mapping[str, Any]
    families: str | Sequence[str] | Mapping[str, Any]
    criterion: str | Sequence[Any]
    trend: str | Sequence[Any]
    as_if: bool
    method: str | Sequence[Any]
    unit: str | Sequence[Any]
    share: float
    tolerance: float
    objective: str | Sequence[Any]
    retain: str | Sequence[str] | Mapping[str, Any]
    cede: str | Sequence[str] | Mapping[str, Any]
    population: int
    generations: int
    holdout: int
    split: Table
    device: str | Sequence[Any]
    threads: int
    output: Path
    no_report: bool
    progress: bool


class Years(TypedDict, total=False):
    set: str | Sequence[str] | Mapping[str, Any]
    paths: int
    seed: int
    history: Table | Sequence[Table]
    column: str | Sequence[str] | Mapping[str, Any]
    on_level: Table
    first_year: int
    last_year: int
    missing_indemnity: str | Sequence[Any]
    repeated_rows: str | Sequence[Any]
    keep_totals: bool
    where: str | Sequence[str] | Mapping[str, Any]
    encoding: str | Sequence[Any]
    decimal: str | Sequence[Any]
    missing: str | Sequence[str] | Mapping[str, Any]
    column_unit: str | Sequence[str] | Mapping[str, Any]
    families: str | Sequence[str] | Mapping[str, Any]
    criterion: str | Sequence[Any]
    trend: str | Sequence[Any]
    as_if: bool
    method: str | Sequence[Any]
    unit: str | Sequence[Any]
    share: float
    tolerance: float
    objective: str | Sequence[Any]
    retain: str | Sequence[str] | Mapping[str, Any]
    cede: str | Sequence[str] | Mapping[str, Any]
    population: int
    generations: int
    holdout: int
    split: Table
    output: Path
    years: int
    case_name: str | Sequence[Any]
    layout: str | Sequence[Any]
    device: str | Sequence[Any]
    threads: int
    progress: bool


class Segregate(TypedDict, total=False):
    column: str | Sequence[str] | Mapping[str, Any]
    on_level: Table
    first_year: int
    last_year: int
    missing_indemnity: str | Sequence[Any]
    repeated_rows: str | Sequence[Any]
    keep_totals: bool
    where: str | Sequence[str] | Mapping[str, Any]
    encoding: str | Sequence[Any]
    decimal: str | Sequence[Any]
    missing: str | Sequence[str] | Mapping[str, Any]
    column_unit: str | Sequence[str] | Mapping[str, Any]
    families: str | Sequence[str] | Mapping[str, Any]
    criterion: str | Sequence[Any]
    trend: str | Sequence[Any]
    method: str | Sequence[Any]
    unit: str | Sequence[Any]
    share: float
    tolerance: float
    objective: str | Sequence[Any]
    retain: str | Sequence[str] | Mapping[str, Any]
    cede: str | Sequence[str] | Mapping[str, Any]
    population: int
    generations: int
    holdout: int
    split: Table
    effort: float
    without: str | Sequence[str] | Mapping[str, Any]
    export_file: Path
    frontier: bool
    shares: float | Sequence[float]
    set: str | Sequence[str] | Mapping[str, Any]
    paths: int
    seed: int
    device: str | Sequence[Any]
    threads: int
    output: Path
    no_report: bool
    progress: bool


class Prepare(TypedDict, total=False):
    survival_se: float
    allocate: str | Sequence[str] | Mapping[str, Any]
    sample_paths: int
    set: str | Sequence[str] | Mapping[str, Any]
    paths: int
    seed: int
    history: Table | Sequence[Table]
    column: str | Sequence[str] | Mapping[str, Any]
    on_level: Table
    first_year: int
    last_year: int
    missing_indemnity: str | Sequence[Any]
    repeated_rows: str | Sequence[Any]
    keep_totals: bool
    where: str | Sequence[str] | Mapping[str, Any]
    encoding: str | Sequence[Any]
    decimal: str | Sequence[Any]
    missing: str | Sequence[str] | Mapping[str, Any]
    column_unit: str | Sequence[str] | Mapping[str, Any]
    families: str | Sequence[str] | Mapping[str, Any]
    criterion: str | Sequence[Any]
    trend: str | Sequence[Any]
    as_if: bool
    method: str | Sequence[Any]
    unit: str | Sequence[Any]
    share: float
    tolerance: float
    objective: str | Sequence[Any]
    retain: str | Sequence[str] | Mapping[str, Any]
    cede: str | Sequence[str] | Mapping[str, Any]
    population: int
    generations: int
    holdout: int
    split: Table
    write_study: Path
    device: str | Sequence[Any]
    threads: int
    batch: int
    output: Path
    no_report: bool
    progress: bool


class Merge(TypedDict, total=False):
    output: Path
    no_report: bool
    progress: bool


class Inspect(TypedDict, total=False):
    column: str | Sequence[str] | Mapping[str, Any]
    on_level: Table
    first_year: int
    last_year: int
    missing_indemnity: str | Sequence[Any]
    repeated_rows: str | Sequence[Any]
    keep_totals: bool
    where: str | Sequence[str] | Mapping[str, Any]
    encoding: str | Sequence[Any]
    decimal: str | Sequence[Any]
    missing: str | Sequence[str] | Mapping[str, Any]
    column_unit: str | Sequence[str] | Mapping[str, Any]
    output: Path
    progress: bool


class Fit(TypedDict, total=False):
    column: str | Sequence[Any]
    families: str | Sequence[str] | Mapping[str, Any]
    criterion: str | Sequence[Any]
    zero_mass: bool
    bootstrap: int
    seed: int
    where: str | Sequence[str] | Mapping[str, Any]
    encoding: str | Sequence[Any]
    decimal: str | Sequence[Any]
    missing: str | Sequence[str] | Mapping[str, Any]
    column_unit: str | Sequence[str] | Mapping[str, Any]
    threads: int
    output: Path
    no_report: bool
    progress: bool


class Ruin(TypedDict, total=False):
    lines: str | Sequence[str] | Mapping[str, Any]
    premium: float | Sequence[float]
    capital: float | Sequence[float]
    interest: float
    horizon: int
    premium_lines: str | Sequence[str] | Mapping[str, Any]
    period: str | Sequence[Any]
    first_year: int
    last_year: int
    no_intercept: bool
    innovations: str | Sequence[Any]
    families: str | Sequence[str] | Mapping[str, Any]
    bootstrap: int
    copula: str | Sequence[Any]
    df: float
    kendall: float
    independent: str | Sequence[Any]
    sampling: str | Sequence[Any]
    paths: int
    seed: int
    where: str | Sequence[str] | Mapping[str, Any]
    encoding: str | Sequence[Any]
    decimal: str | Sequence[Any]
    missing: str | Sequence[str] | Mapping[str, Any]
    column_unit: str | Sequence[str] | Mapping[str, Any]
    set: str | Sequence[str] | Mapping[str, Any]
    device: str | Sequence[Any]
    threads: int
    output: Path
    no_report: bool
    progress: bool


class Index(TypedDict, total=False):
    index: str | Sequence[Any]
    yield_: str | Sequence[Any]
    region: str | Sequence[Any]
    detrend: str | Sequence[Any]
    year: str | Sequence[Any]
    first_year: int
    last_year: int
    index_families: str | Sequence[str] | Mapping[str, Any]
    yield_families: str | Sequence[str] | Mapping[str, Any]
    copula: str | Sequence[Any]
    peril: str | Sequence[Any]
    triggers: float | Sequence[float]
    trigger_quantiles: float | Sequence[float]
    payouts: float | Sequence[float]
    poor_yield: float
    sum_insured: float
    rate: float
    term: float
    paths: int
    seed: int
    where: str | Sequence[str] | Mapping[str, Any]
    encoding: str | Sequence[Any]
    decimal: str | Sequence[Any]
    missing: str | Sequence[str] | Mapping[str, Any]
    column_unit: str | Sequence[str] | Mapping[str, Any]
    set: str | Sequence[str] | Mapping[str, Any]
    device: str | Sequence[Any]
    threads: int
    output: Path
    no_report: bool
    progress: bool


class Rank(TypedDict, total=False):
    column: str | Sequence[str] | Mapping[str, Any]
    where: str | Sequence[str] | Mapping[str, Any]
    encoding: str | Sequence[Any]
    decimal: str | Sequence[Any]
    missing: str | Sequence[str] | Mapping[str, Any]
    column_unit: str | Sequence[str] | Mapping[str, Any]
    first_year: int
    last_year: int
    period: str | Sequence[Any]
    places: Table
    weather: Table
    stations: Table
    variables: str | Sequence[str] | Mapping[str, Any]
    time_scale: float
    classes: int
    resamples: int
    seed: int
    keep_claims: bool
    set: str | Sequence[str] | Mapping[str, Any]
    threads: int
    output: Path
    no_report: bool
    progress: bool


class WeatherFit(TypedDict, total=False):
    maxima: Table
    minima: Table
    stations: Table
    units: str | Sequence[Any]
    first_year: int
    last_year: int
    model: str | Sequence[Any]
    correlation: str | Sequence[Any]
    margins: str | Sequence[Any]
    max_distance: float
    range: float
    smooth: float
    dof: float
    method: str | Sequence[Any]
    draws: int
    keep: int
    groups: int
    triplets: int
    prior_range: float | Sequence[float]
    prior_smooth: float | Sequence[float]
    prior_dof: float | Sequence[float]
    seed: int
    trend: bool
    column: str | Sequence[str] | Mapping[str, Any]
    where: str | Sequence[str] | Mapping[str, Any]
    encoding: str | Sequence[Any]
    decimal: str | Sequence[Any]
    missing: str | Sequence[str] | Mapping[str, Any]
    column_unit: str | Sequence[str] | Mapping[str, Any]
    set: str | Sequence[str] | Mapping[str, Any]
    device: str | Sequence[Any]
    threads: int
    output: Path
    no_report: bool
    progress: bool


class WeatherEvents(TypedDict, total=False):
    threshold: float | Sequence[float]
    paths: int
    catalogue: int
    return_period: float
    at_least: int
    at: str | Sequence[str] | Mapping[str, Any]
    year: int
    fit: Path | Result
    maxima: Table
    minima: Table
    stations: Table
    units: str | Sequence[Any]
    first_year: int
    last_year: int
    model: str | Sequence[Any]
    correlation: str | Sequence[Any]
    margins: str | Sequence[Any]
    max_distance: float
    range: float
    smooth: float
    dof: float
    method: str | Sequence[Any]
    draws: int
    keep: int
    groups: int
    triplets: int
    prior_range: float | Sequence[float]
    prior_smooth: float | Sequence[float]
    prior_dof: float | Sequence[float]
    seed: int
    trend: bool
    column: str | Sequence[str] | Mapping[str, Any]
    where: str | Sequence[str] | Mapping[str, Any]
    encoding: str | Sequence[Any]
    decimal: str | Sequence[Any]
    missing: str | Sequence[str] | Mapping[str, Any]
    column_unit: str | Sequence[str] | Mapping[str, Any]
    set: str | Sequence[str] | Mapping[str, Any]
    device: str | Sequence[Any]
    threads: int
    output: Path
    no_report: bool
    progress: bool


class WeatherPrice(TypedDict, total=False):
    contracts: Table
    event_losses: Table
    surplus_multiplier: float
    variance_multiplier: float
    paths: int
    year: int
    fit: Path | Result
    maxima: Table
    minima: Table
    stations: Table
    units: str | Sequence[Any]
    first_year: int
    last_year: int
    model: str | Sequence[Any]
    correlation: str | Sequence[Any]
    margins: str | Sequence[Any]
    max_distance: float
    range: float
    smooth: float
    dof: float
    method: str | Sequence[Any]
    draws: int
    keep: int
    groups: int
    triplets: int
    prior_range: float | Sequence[float]
    prior_smooth: float | Sequence[float]
    prior_dof: float | Sequence[float]
    seed: int
    trend: bool
    column: str | Sequence[str] | Mapping[str, Any]
    where: str | Sequence[str] | Mapping[str, Any]
    encoding: str | Sequence[Any]
    decimal: str | Sequence[Any]
    missing: str | Sequence[str] | Mapping[str, Any]
    column_unit: str | Sequence[str] | Mapping[str, Any]
    set: str | Sequence[str] | Mapping[str, Any]
    device: str | Sequence[Any]
    threads: int
    output: Path
    no_report: bool
    progress: bool


class Bench(TypedDict, total=False):
    set: str | Sequence[str] | Mapping[str, Any]
    paths: int
    seed: int
    device: str | Sequence[str] | Mapping[str, Any]
    threads: int
    seconds: float
    progress: bool


class Synthesize(TypedDict, total=False):
    output: Path
    years: int
    regions: int
    crops: int
    last_year: int
    seed: int
    progress: bool
