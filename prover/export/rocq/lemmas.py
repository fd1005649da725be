"""Why each rule of lj, nj, lk and nk holds of Rocq's propositions: a proof term for each of its cases.

A term may use the rule's variables, h1, h2, … for the principal formulas other than the goal, and p1, p2, … for the
premises. A premise is a function of the eigenvariable and of the formulas that it adds. In lk a formula on the right
is a negated hypothesis, and the goal is False. A case that has `SKIPPED` needs no step, as a hypothesis can be used any
number of times.
"""

from __future__ import annotations

from collections.abc import Mapping

SKIPPED = ""
NNPP = "Classical_Prop.NNPP"

_BOTH = "match h1 with conj a b => p1 a b end"
_EITHER = "match h1 with or_introl a => p1 a | or_intror b => p2 b end"
_SOME = "match h1 with ex_intro _ y a => p1 y a end"
_FORWARD, _BACK = "p1 (eq_ind s A h2 t h1)", "p1 (eq_ind_r A h2 h1)"

# The sequent calculus and natural deduction have these under two names.
_INTUITIONISTIC = {
    ("init", "close"): "h1",
    ("true_r", "true_i"): "I",
    ("false_l", "false_e"): "False_ind C h1",
    ("and_l", "and_e"): _BOTH,
    ("and_r", "and_i"): "conj p1 p2",
    ("or_l", "or_e"): _EITHER,
    ("or_r1", "or_i1"): "or_introl p1",
    ("or_r2", "or_i2"): "or_intror p1",
    ("imp_l", "imp_e"): "p2 (h1 p1)",
    ("imp_r", "imp_i"): "p1",
    ("not_l", "not_e"): "False_ind C (h1 p1)",
    ("not_r", "not_i"): "p1",
    ("iff_l", "iff_e"): _BOTH,
    ("iff_r", "iff_i"): "conj p1 p2",
    ("forall_l", "forall_e"): "p1 (h1 t)",
    ("forall_r", "forall_i"): "p1",
    ("exists_l", "exists_e"): _SOME,
    ("exists_r", "exists_i"): "ex_intro A t p1",
}
_ONE_CONCLUSION = {
    "weaken": (SKIPPED,),
    "cut": ("p2 p1",),
    "refl": ("eq_refl",),
    "replace": ("eq_ind_r A p1 h1", _FORWARD),
    "replace_back": ("eq_ind s A p1 t h1", _BACK),
}
_LJ = {
    **{name: (proof,) for (name, _), proof in _INTUITIONISTIC.items()},
    **_ONE_CONCLUSION,
    "true_l": (SKIPPED,),
    "contract": (SKIPPED,),
}
_NJ = {
    **{name: (proof,) for (_, name), proof in _INTUITIONISTIC.items()},
    **_ONE_CONCLUSION,
    "and_e1": ("proj1 p1",),
    "and_e2": ("proj2 p1",),
    "modus_ponens": ("p1 p2",),
    "absurd": ("False_ind C p1",),
}
_LK = {
    "init": ("h2 h1",),
    "false_l": ("h1",),
    "true_r": ("h1 I",),
    "true_l": (SKIPPED,),
    "false_r": (SKIPPED,),
    "and_l": (_BOTH,),
    "and_r": ("p1 (fun a => p2 (fun b => h1 (conj a b)))",),
    "or_l": (_EITHER,),
    "or_r": ("p1 (fun a => h1 (or_introl a)) (fun b => h1 (or_intror b))",),
    "imp_l": ("p1 (fun a => p2 (h1 a))",),
    "imp_r": (f"h1 (fun a => {NNPP} B (p1 a))",),
    "not_l": ("p1 h1",),
    "not_r": ("h1 p1",),
    "iff_l": (_BOTH,),
    "iff_r": (f"h1 (conj (fun a => {NNPP} B (p1 a)) (fun b => {NNPP} A (p2 b)))",),
    "forall_l": ("p1 (h1 t)",),
    "forall_r": (f"h1 (fun y => {NNPP} (A y) (p1 y))",),
    "exists_l": (_SOME,),
    "exists_r": ("p1 (fun a => h1 (ex_intro A t a))",),
    "weaken": (SKIPPED, SKIPPED),
    "contract": (SKIPPED, SKIPPED),
    "cut": ("p1 p2",),
    "refl": ("h1 eq_refl",),
    "replace": ("p1 (fun a => h2 (eq_ind_r A a h1))", _FORWARD),
    "replace_back": ("p1 (fun a => h2 (eq_ind s A a t h1))", _BACK),
}

PROOFS: Mapping[str, Mapping[str, tuple[str, ...]]] = {
    "lj": _LJ,
    "nj": _NJ,
    "lk": _LK,
    "nk": {**_NJ, "raa": (f"{NNPP} A p1",)},
}
