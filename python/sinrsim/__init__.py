"""Exact and fast rounds in the SINR model, by way of the sinrsim program.

Keep your own loop and let a Resolver say who hears whom and what SINR a link has, or run
one of the program's protocols.
"""

from ._program import Error, InputError
from ._resolver import Resolver
from ._runs import run, sweep_table

__version__ = "0.1"
__all__ = ["Error", "InputError", "Resolver", "run", "sweep_table"]
