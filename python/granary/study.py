"""A study as typed objects. Their fields are the keys of a study file, and one left at None takes the key's default."""

import os
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path

from granary import _native
from granary._toml import from_table, lines_of

Rows = Sequence[Sequence[float]]


@dataclass(kw_only=True)
class RecoveryTest:
    after_years: int | None = None
    quantile: float | None = None
    horizon: int | None = None
    mean_years: float | None = None
    within_years: int | None = None
    within_share: float | None = None
    paths: int | None = None


@dataclass(kw_only=True)
class Simulation:
    paths: int | None = None
    years: int | None = None
    seed: int | None = None
    interest: float | None = None
    cap: float | None = None
    severity_multiplier: float | None = None
    pricing_draws: int | None = None
    sample_paths: int | None = None
    survival_se: float | None = None
    target_survival: float | None = None
    tail_level: float | None = None
    variance_load: float | None = None
    recovery_test: RecoveryTest | None = None
    pricing: str | None = None


@dataclass
class Series:
    """One region, or one group within it.

    >>> Series("North", "gamma", {"shape": 2, "scale": 0.04}, liability=500e6)
    """

    region: str
    family: str | None = None
    parameters: Mapping[str, float] = field(default_factory=dict)
    _: KW_ONLY
    liability: float | None = None
    group: str | None = None
    zero_probability: float | None = None
    liability_growth: float | None = None
    premium_rate: float | None = None


@dataclass
class Dependence:
    copula: str
    _: KW_ONLY
    df: float | None = None
    spearman: float | Rows | str | os.PathLike[str] | None = None
    kendall: float | None = None
    scores: Rows | str | os.PathLike[str] | None = None
    correlation_multiplier: float | None = None
    persistence: float | None = None


@dataclass(kw_only=True)
class Shock:
    probability: float
    loss_cost: float
    priced: bool | None = None


@dataclass(kw_only=True)
class Drift:
    rate: float
    priced: bool | None = None


@dataclass(kw_only=True)
class YearLosses:
    """Whole years to draw from. A stored study may hold `loss_costs` and `weights` as text, in base 64."""

    file: str | os.PathLike[str] | None = None
    years: int | None = None
    values: str | None = None
    samples: int | None = None
    summary_ids: Sequence[int] | None = None
    loss_costs: Rows | str | None = None
    weights: Sequence[float] | str | None = None


@dataclass(kw_only=True)
class Layer:
    width: float
    attachment: float | None = None
    ler: float | None = None


@dataclass(kw_only=True)
class Band:
    up_to: float
    keep: float


@dataclass(kw_only=True)
class Cover:
    """A layer that a pool buys.

    >>> Cover(subject="claims", attachment=0.12, width=0.10, brokerage=0.25)
    """

    subject: str | None = None
    width: float | None = None
    attachment: float | None = None
    ler: float | None = None
    share: float | None = None
    brokerage: float | None = None
    sd_load: float | None = None
    wang: float | None = None
    rate_on_line: float | None = None
    minimum_rate_on_line: float | None = None
    name: str | None = None
    regions: Sequence[str] | None = None
    group: str | None = None
    per_region: bool | None = None
    order: int | None = None


@dataclass(kw_only=True)
class Treaty(Cover):
    """Reinsurance of any type.

    >>> Treaty(type="quota_share", share=0.3, commission=0.1)
    """

    type: str
    commission: float | None = None
    bands: list[Band] | None = None


@dataclass(kw_only=True)
class Experience:
    years: int
    lag: int | None = None


@dataclass(kw_only=True)
class LoadPoint:
    surplus: float
    load: float


@dataclass(kw_only=True)
class SurplusLoad:
    """Either the first four fields, or the table."""

    target: float | None = None
    years: float | None = None
    min: float | None = None
    max: float | None = None
    table: list[LoadPoint] | None = None


@dataclass(kw_only=True)
class Backstop:
    deductible: float
    share: float
    cost: float | None = None


@dataclass(kw_only=True)
class CapitalCall:
    floor: float
    limit: float


@dataclass(kw_only=True)
class Dividend:
    ceiling: float
    share: float


@dataclass
class Model:
    name: str
    pool: str = "full"
    _: KW_ONLY
    regions: Sequence[str] | None = None
    layer: Layer | None = None
    premium: str | None = None
    loading: float | None = None
    initial_surplus: float | None = None
    initial_surplus_multiple: float | None = None
    allocate: bool | None = None
    charge_treaties: bool | None = None
    expense_ratio: float | None = None
    borrowing_rate: float | None = None
    experience: Experience | None = None
    surplus_load: SurplusLoad | None = None
    backstop: Backstop | None = None
    capital_call: CapitalCall | None = None
    dividend: Dividend | None = None
    cover: list[Cover] = field(default_factory=list)
    treaty: list[Treaty] = field(default_factory=list)


@dataclass(kw_only=True)
class Losses:
    """What a case has, and so what a study of one case has."""

    series: list[Series] = field(default_factory=list)
    dependence: Dependence | None = None
    shock: Shock | None = None
    drift: Drift | None = None
    year_losses: YearLosses | None = None
    model: list[Model] = field(default_factory=list)


@dataclass(kw_only=True)
class Case(Losses):
    """Models that share their draws."""

    name: str | None = None


@dataclass(kw_only=True)
class Study(Losses):
    """A study, with its series and models or with several cases. It is checked when it is run or written.

    >>> study = Study(series=[north, south], model=[Model("pool", loading=0.1, initial_surplus_multiple=1)])
    >>> granary.run(study, paths=100_000)
    """

    title: str | None = None
    simulation: Simulation = field(default_factory=Simulation)
    case: list[Case] = field(default_factory=list)

    @staticmethod
    def load(file: str | os.PathLike[str]) -> "Study":
        """Reads a study file, and the files that it names. A [stress] table is no part of a study."""
        return Study.from_toml(_native.Study.load(file, []).to_toml())

    @staticmethod
    def from_toml(text: str) -> "Study":
        """Reads TOML, such as a result's `attrs["study"]`."""
        lines = [f", line {number + 1}" for number in range(text.count("\n") + 1)]
        study: Study = from_table(Study, tomllib.loads(_native.Study.parse(text, lines).to_toml()))
        return study

    def to_toml(self) -> str:
        """The self-contained file that the program would write for it."""
        return self._as_option().to_toml()

    def save(self, file: str | os.PathLike[str]) -> None:
        Path(file).write_text(self.to_toml(), encoding="utf-8")

    def _as_option(self) -> _native.Study:
        lines = lines_of(self, "", "")
        return _native.Study.parse("\n".join(line for line, _ in lines), [member for _, member in lines])
