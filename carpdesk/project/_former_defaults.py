"""Defaults that have changed since a format was current.

A project saves only the settings that differ from their defaults, so an older one needs these to open with
the choices that it had. The check of compatibility fails if one is missing.
"""

import json
from typing import Any

_BY_WEIGHT = {f"analysis:{name}": {"form": "weight"} for name in ("all-quotas", "all-assessments")}
"""The window now starts with hauls."""
_FORMER_DEFAULTS: dict[int, dict[str, dict[str, Any]]] = {
    1: {
        "analysis:scenarios": {
            "b_nuisance": 335.2,
            "reduce_to": 100.0,
            "wait_years": 3,
            "b_nuisance_min": 220.0,
            "b_nuisance_max": 550.0,
            "b_nuisance_step": 10.0,
            **{f"f_{name}_max": 0.3 for name in ("spring", "fall", "supplemental")},
            **{f"f_{name}_step": 0.01 for name in ("spring", "fall", "supplemental")},
        },
        "analysis:assessment": {
            "parts": ["harvest", "estimates", "surveys", "fit", "scenarios", "quota", "contract"],
            "form": "weight",
        },
        **_BY_WEIGHT,
    },
    2: {
        "analysis:suspects": {"most": 100},
        "analysis:field-sheet": {"rows": 104},
        **_BY_WEIGHT,
        "analysis:assessment": {"form": "weight"},
    },
}
"""By format, and then by the name under which they are saved: each default that is now another."""
_SPLIT_IN_FORMAT_3 = {"tau_prior": "cpue_tau_prior", "tau_prior_sd": "cpue_tau_prior_sd"}
"""Settings that used to stand for a second one too."""


def spelled_out(name: str, text: str, version: int) -> str:
    """The JSON of a setting saved in format ``version``, with the choices that went without saying then."""
    former, saved = _FORMER_DEFAULTS.get(version, {}).get(name, {}), json.loads(text)
    if not isinstance(saved, dict):
        return text
    if version < 3:
        former = former | {new: saved[old] for old, new in _SPLIT_IN_FORMAT_3.items() if old in saved}
    return json.dumps(former | saved) if former else text
