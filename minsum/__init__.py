"""An exact test oracle and proof checker for selfish scheduling on unrelated machines.

`__all__` is the public surface, with `minsum.testing`. Names load on first use, so importing the
package (as pytest does for the plugin) costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

_EXPORTS = {
    "oracle.costs": ["completion_times", "eta", "potential", "social_cost"],
    "oracle.dynamics": ["Dynamics", "best_response_dynamics"],
    "oracle.embeddings": ["Signature", "StepFunctions", "signature", "step_functions"],
    "oracle.equilibria": [
        "Equilibria",
        "anarchy_against_own_best",
        "equilibria",
        "price_of_anarchy",
        "price_of_stability",
        "pure_equilibria",
    ],
    "oracle.errors": ["InexactError", "InputError", "LimitError"],
    "oracle.instance": ["Instance"],
    "oracle.mixed": ["RandomisedCheck", "Regret", "check_correlated", "check_mixed"],
    "oracle.nash": ["Move", "NashCheck", "best_response", "check_nash", "deviation_cost"],
    "oracle.operational": ["delayed_release", "rand_distribution", "sample_rand", "simulate"],
    "oracle.optimum": ["Outcome", "best_assignment", "optimum"],
    "oracle.policies": ["OrderingPolicy", "PairwisePolicy", "Policy", "get_policy", "pairwise_policy"],
    "oracle.policy_files": ["read_policy"],
    "searches.descent": ["LocalSearchResult", "local_search"],
    "searches.solving": ["Solution", "solve"],
    "searches.worst_case": ["SearchResult", "search"],
}
_HOME = {name: module for module, names in _EXPORTS.items() for name in names}

if not TYPE_CHECKING:  # type checkers read __init__.pyi, which a test holds equal to _EXPORTS
    __all__ = sorted(_HOME)

    def __getattr__(name: str) -> object:
        if name not in _HOME:
            raise AttributeError(f"module 'minsum' has no attribute {name!r}")
        globals()[name] = value = getattr(import_module(_HOME[name]), name)
        return value

    def __dir__() -> list[str]:
        return __all__
