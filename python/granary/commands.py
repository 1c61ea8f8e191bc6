"""A function for each command. Keywords are named as its flags; `help()` lists them."""

import io
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Unpack

from granary import _native, keywords
from granary._call import call
from granary.keywords import Path, Table
from granary.result import Result
from granary.study import Study

if TYPE_CHECKING:
    import pandas


def assess(history: Table | Sequence[Table], **options: Unpack[keywords.Assess]) -> Result:
    """Recommends whether to pool, what to reinsure and with what capital, from a loss history.

    >>> result = granary.assess(frame, last_year=2023)
    >>> result.summary["recommended"]
    """
    return Result(call("assess", {"history": history, **options}))


def run(study: Path | Study | None = None, **options: Unpack[keywords.Run]) -> Result:
    """Simulates a study, or with `history` the nine models of Porth (2011).

    >>> granary.run("study.toml", paths=100_000, set={"simulation.years": 10})
    """
    return Result(call("run", {"study": study, **options}))


def stress(study: Path | Study, **options: Unpack[keywords.Stress]) -> Result:
    """Runs scenarios and grids on common random numbers.

    >>> granary.stress(study, grid={"simulation.severity_multiplier": [1, 1.2]}, hold_premiums=True)
    """
    return Result(call("stress", {"study": study, **options}))


def optimize(study: Path | Study | None = None, **options: Unpack[keywords.Optimize]) -> Result:
    """Finds the cheapest cover that meets a target.

    >>> granary.optimize("study.toml", model="pool with cover", survival=0.9)
    """
    return Result(call("optimize", {"study": study, **options}))


def loading(study: Path | Study | None = None, **options: Unpack[keywords.Loading]) -> Result:
    """Finds each model's least loading that meets a target survival.

    >>> granary.loading("study.toml", survival=0.9).to_pandas()
    """
    return Result(call("loading", {"study": study, **options}))


def years(study: Path | Study | None = None, **options: Unpack[keywords.Years]) -> "pandas.DataFrame":
    """A study's simulated years, as a year-loss table. The flag --case is `case_name`.

    >>> granary.years("study.toml", years=100_000)
    """
    return _written_table(call("years", {"study": study, **options}), options)


def segregate(history: Table | Sequence[Table], **options: Unpack[keywords.Segregate]) -> Result:
    """Chooses which crops to retain and which to cede.

    >>> granary.segregate(frame, share=0.5).summary["ceded"]
    """
    return Result(call("segregate", {"history": history, **options}))


def prepare(study: Path | Study | None = None, **options: Unpack[keywords.Prepare]) -> Result:
    """Fits, tabulates and prices once, into a file for the shards of a run.

    >>> granary.prepare("study.toml", output="prepared.h5")
    """
    return Result(call("prepare", {"study": study, **options}))


def merge(shards: Sequence[Path], **options: Unpack[keywords.Merge]) -> Result:
    """Adds up the shards of a run.

    >>> granary.merge(["shard-1.h5", "shard-2.h5"])
    """
    return Result(call("merge", {"shards": shards, **options}))


def inspect(history: Table | Sequence[Table], **options: Unpack[keywords.Inspect]) -> Result:
    """Shows how a table will be read, and what looks wrong in it.

    >>> print(granary.inspect("losses.xlsx"))
    """
    return Result(call("inspect", {"history": history, **options}))


def fit(file: Table, **options: Unpack[keywords.Fit]) -> Result:
    """Fits distributions to a column of numbers, and ranks them.

    >>> granary.fit(frame["building"], bootstrap=0)
    """
    return Result(call("fit", {"file": file, **options}))


def ruin(file: Table, **options: Unpack[keywords.Ruin]) -> Result:
    """Finds the probability of ruin for lines whose claims depend on each other.

    >>> granary.ruin(frame, lines=["motor", "health"], premium=[7, 8], capital=[10, 20])
    """
    return Result(call("ruin", {"file": file, **options}))


def index(file: Table, **options: Unpack[keywords.Index]) -> Result:
    """Fits a copula to an index and a yield, and prices cover on the index. The flag --yield is `yield_`.

    >>> granary.index(frame, index="rain", yield_="corn", detrend="yield")
    """
    return Result(call("index", {"file": file, **options}))


def rank(file: Table, **options: Unpack[keywords.Rank]) -> Result:
    """Orders risk classes by majorization and by stop-loss order.

    >>> granary.rank(claims, weather=stations, classes=5)
    """
    return Result(call("rank", {"file": file, **options}))


def weather_fit(config: Path | None = None, **options: Unpack[keywords.WeatherFit]) -> Result:
    """Fits GEV margins and a max-stable process to seasonal extremes.

    >>> fit = granary.weather_fit(maxima=maxima, stations=stations)
    """
    return Result(call("weather fit", {"config": config, **options}))


def weather_events(config: Path | None = None, **options: Unpack[keywords.WeatherEvents]) -> Result:
    """Simulates seasons, and the return periods of joint events.

    >>> granary.weather_events(fit=fit, threshold=40, at_least=10)
    """
    return Result(call("weather events", {"config": config, **options}))


def weather_price(config: Path | None = None, **options: Unpack[keywords.WeatherPrice]) -> Result:
    """Prices a portfolio of weather contracts, with risk loads.

    >>> granary.weather_price(fit=fit, contracts=contracts)
    """
    return Result(call("weather price", {"config": config, **options}))


def bench(study: Path | Study, **options: Unpack[keywords.Bench]) -> Result:
    """Times a study on each device, and compares their digests.

    >>> granary.bench("study.toml").summary["digests_match"]
    """
    return Result(call("bench", {"study": study, **options}))


def synthesize(**options: Unpack[keywords.Synthesize]) -> "pandas.DataFrame":
    """An invented loss history to try the other functions on.

    >>> frame = granary.synthesize(regions=4, crops=30)
    """
    return _written_table(call("synthesize", options), options)


def devices() -> Result:
    """The CPUs and GPUs found, and why one cannot be used.

    >>> print(granary.devices())
    """
    return Result(call("devices", {}))


def compare(first: Result | Path, second: Result | Path) -> Result:
    """Says whether two results are identical, agree within sampling error, or differ.

    >>> granary.compare("cpu.h5", result).summary["verdict"]
    """
    one, other = (result if isinstance(result, Result) else open(result) for result in (first, second))
    return Result(_native.compare_results(one._as_option(), other._as_option()))


def open(file: Path) -> Result:
    """Reads a result that Python or the program saved.

    >>> granary.open("pool.h5").summary
    """
    return Result(_native.open_result(file))


def _written_table(text: str, options: Mapping[str, Any]) -> "pandas.DataFrame":
    """The CSV that a command gave, or that it wrote to its `output` instead."""
    import pandas

    rounds_by_default = tuple(int(part) for part in pandas.__version__.split(".")[:2]) < (3, 1)
    exactly: dict[str, Any] = {"float_precision": "round_trip"} if rounds_by_default else {}
    table: pandas.DataFrame = pandas.read_csv(io.StringIO(text) if text else options["output"], **exactly)
    return table
