"""A file of proofs alone borrows the sheet's definitions, declarations, programs, tactics and lemmas."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from immutables import Map

from logics.notation.elaborate import Vocabulary
from logics.notation.inference import Signature

from ..session.workspace import Workspace

Tables = dict[str, Mapping[str, Any]]  # for each sort of name, what the names mean

_MAPS = ("programs", "tactics", "results", "provided", "strategies")


def _tables(workspace: Workspace) -> Tables:
    signature, definitions = workspace.vocabulary.signature, workspace.vocabulary.definitions
    maps = {sort: getattr(workspace, sort) for sort in _MAPS}
    return {"kinds": signature.kinds, "types": signature.types, "definitions": definitions, **maps}


def _with_tables(workspace: Workspace, tables: Tables) -> Workspace:
    vocabulary = Vocabulary(Signature(tables["kinds"], tables["types"]), tables["definitions"])
    maps: dict[str, Any] = {sort: Map(tables[sort]) for sort in _MAPS}
    return workspace._replace(vocabulary=vocabulary, **maps)


def lend(own: Workspace, setting: Workspace) -> tuple[Workspace, Tables]:
    """`own` with the names that only `setting` has, and those names."""
    mine, theirs = _tables(own), _tables(setting)
    lent: Tables = {sort: {name: it for name, it in theirs[sort].items() if name not in mine[sort]} for sort in mine}
    if not any(lent.values()):
        return own, {}
    return _with_tables(own, {sort: {**lent[sort], **mine[sort]} for sort in mine}), lent


def take_back(workspace: Workspace, lent: Tables) -> Workspace:
    """What the file has given a meaning of its own in the meantime stays."""
    if not lent:
        return workspace
    own: Tables = {
        sort: {name: it for name, it in table.items() if lent[sort].get(name) is not it}
        for sort, table in _tables(workspace).items()
    }
    return _with_tables(workspace, own)
