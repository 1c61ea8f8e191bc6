"""Granary simulates dependent insurance risk, with the same bits from the same seed on any device.

>>> import granary
>>> result = granary.assess(granary.synthesize())
>>> print(result)
"""

from inspect import cleandoc as _cleandoc

from granary import _native, commands, keywords
from granary._call import describe_keywords as _describe_keywords
from granary.commands import (
    assess,
    bench,
    compare,
    devices,
    fit,
    index,
    inspect,
    loading,
    merge,
    optimize,
    prepare,
    rank,
    ruin,
    run,
    segregate,
    stress,
    synthesize,
    weather_events,
    weather_fit,
    weather_price,
    years,
)
from granary.commands import open as open
from granary.errors import GranaryWarning, InputError, RunError
from granary.result import Result
from granary.study import (
    Backstop,
    Band,
    CapitalCall,
    Case,
    Cover,
    Dependence,
    Dividend,
    Drift,
    Experience,
    Layer,
    LoadPoint,
    Model,
    RecoveryTest,
    Series,
    Shock,
    Simulation,
    Study,
    SurplusLoad,
    Treaty,
    YearLosses,
)

__version__ = _native.version
# `open` is left out, so that `from granary import *` keeps Python's own.
__all__ = [
    "Backstop",
    "Band",
    "CapitalCall",
    "Case",
    "Cover",
    "Dependence",
    "Dividend",
    "Drift",
    "Experience",
    "GranaryWarning",
    "InputError",
    "Layer",
    "LoadPoint",
    "Model",
    "RecoveryTest",
    "Result",
    "RunError",
    "Series",
    "Shock",
    "Simulation",
    "Study",
    "SurplusLoad",
    "Treaty",
    "YearLosses",
    "assess",
    "bench",
    "compare",
    "devices",
    "fit",
    "index",
    "inspect",
    "loading",
    "merge",
    "optimize",
    "prepare",
    "rank",
    "ruin",
    "run",
    "segregate",
    "stress",
    "synthesize",
    "weather_events",
    "weather_fit",
    "weather_price",
    "years",
]

for _command in keywords.COMMANDS:
    _function = getattr(commands, _command.replace(" ", "_"))
    _function.__doc__ = f"{_cleandoc(_function.__doc__ or '')}\n\n{_describe_keywords(_command)}"
