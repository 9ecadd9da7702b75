"""An exact test oracle and proof checker for selfish scheduling on unrelated machines.

`__all__` is the public surface, with `minsum.testing`. Names load on first use, so importing the
package (as pytest does for the plugin) costs nothing. Type checkers read `__init__.pyi`.
"""

from importlib import import_module

__version__ = "0.1.0"

_EXPORTS = {
    "minsum.plots": ["write_gantt"],
    "minsum.report": ["write_report"],
    "oracle.costs": ["completion_times", "eta", "potential", "social_cost"],
    "oracle.dynamics": ["Dynamics", "best_response_dynamics"],
    "oracle.embeddings": ["Signature", "StepFunctions", "signature", "step_functions"],
    "oracle.enclosures": ["EnclosedOutcome", "enclose_outcome"],
    "oracle.equilibria": [
        "Equilibria",
        "anarchy_against_own_best",
        "equilibria",
        "price_of_anarchy",
        "price_of_stability",
        "pure_equilibria",
    ],
    "oracle.errors": ["InexactError", "InputError", "LimitError", "NotProved"],
    "oracle.files": ["read_instance"],
    "oracle.files.writing": ["write_instance", "write_nfg"],
    "oracle.instance": ["Instance"],
    "oracle.mixed": ["RandomisedCheck", "Regret", "check_correlated", "check_mixed"],
    "oracle.nash": ["Move", "NashCheck", "best_response", "check_nash", "deviation_cost"],
    "oracle.operational": ["delayed_release", "rand_distribution", "sample_rand", "simulate"],
    "oracle.optimum": ["Outcome", "best_assignment", "optimum"],
    "oracle.policies": ["OrderingPolicy", "PairwisePolicy", "Policy", "get_policy", "pairwise_policy"],
    "oracle.policy_files": ["read_policy"],
    "oracle.power_rand": ["sample_power_rand"],
    "oracle.reals": ["Irrational"],
    "proofs.atlas": ["AtlasEntry", "atlas"],
    "proofs.certificates": ["write_certificate"],
    "proofs.citation": ["Citation", "cite"],
    "proofs.export.files": ["export"],
    "proofs.families": ["Construction", "construct"],
    "proofs.families.adversaries": [
        "AdversaryResult",
        "general_adversary",
        "last_in_line",
        "ordering_adversary",
    ],
    "proofs.guarantees": ["Guarantee", "guarantee"],
    "proofs.one_machine": ["best_constant"],
    "proofs.replay": ["ReplayedStep", "replay"],
    "proofs.routing": ["RoutingGame", "routing_game"],
    "proofs.verification": ["Verdict", "verify", "verify_all"],
    "searches.analysis": ["Analysis", "analyze"],
    "searches.bounds": ["Bounds", "Feasibility", "bound"],
    "searches.campaigns": ["CampaignResult", "campaign"],
    "searches.descent": ["LocalSearchResult", "local_search"],
    "searches.solving": ["Solution", "solve"],
    "searches.worst_case": ["BoundViolation", "SearchResult", "search"],
}
_HOME = {name: module for module, names in _EXPORTS.items() for name in names}

__all__ = sorted(_HOME)


def __getattr__(name: str) -> object:
    if name not in _HOME:
        raise AttributeError(f"module 'minsum' has no attribute {name!r}")
    globals()[name] = value = getattr(import_module(_HOME[name]), name)
    return value


def __dir__() -> list[str]:
    return __all__
