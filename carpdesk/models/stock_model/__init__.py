"""A state-space Schaefer model of one stock, for any record from a single survey upwards.

Between events (each 1 January, haul and observation) the biomass follows the exact Schaefer solution for Δ
years, and is then multiplied by exp(σ·√Δ·z), z standard normal. A haul takes its weight, and one that the
stock could not have supplied is impossible. With s² = ln(1 + CV²), an estimate is lognormal about B with
log-variance s² + τ², and an index about q·B with s² + τ_j², its q being flat in ln q. An index of zero
says only that this value was under a limit.
"""

from carpdesk.models.stock_model._posterior import Posterior, draw_posterior
from carpdesk.models.stock_model._priors import RESILIENCE, LogNormal, Priors
from carpdesk.models.stock_model._record import Record
from carpdesk.models.stock_model._states import States, advance

__all__ = ["RESILIENCE", "LogNormal", "Posterior", "Priors", "Record", "States", "advance", "draw_posterior"]
