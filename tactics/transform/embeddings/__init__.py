"""Translations between logics. Each maps the statement, and then the derivation, step by step."""

from .from_lj import lj_to_ill, lj_to_lolli
from .from_zones import forum_to_cll, lolli_to_ill
from .to_forum import cll_to_forum
from .to_lolli import ill_to_lolli
from .to_ordered import ill_to_oll

__all__ = ["cll_to_forum", "forum_to_cll", "ill_to_lolli", "ill_to_oll", "lj_to_ill", "lj_to_lolli", "lolli_to_ill"]
