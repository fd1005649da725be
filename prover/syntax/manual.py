"""One line on each command and tactic, for `help`, completion and syntax errors."""

COMMANDS_BY_PURPOSE = {
    "To prove something": {
        "calculus": (
            'calculus NAME, or calculus "file.calc"',
            "use this calculus from here on; with no name, list them",
        ),
        "notation": ("notation textbook, or plain", "read and print formulas as the books do, or as by default"),
        "theorem": ("theorem NAME: STATEMENT", "start a proof"),
        "hint": ("hint", "list the steps that apply here"),
        "goal": ("goal N", "select a goal"),
        "undo": ("undo [N]", "take back commands"),
        "redo": ("redo [N]", "do them again"),
        "back": ("back", "replace the last tactic's result by its next alternative"),
        "qed": ("qed", "have the kernel check the derivation, and keep it"),
        "unprovable": ("unprovable", "end the proof by claiming that the statement has none; this is checked"),
        "admit": ("admit", "end the proof as unfinished"),
        "abort": ("abort", "drop the proof"),
    },
    "To look around": {
        "goals": ("goals", "list the open goals"),
        "tree": ("tree", "draw the derivation so far"),
        "rules": ("rules", "list the rules of the calculus"),
        "help": ("help [TOPIC]", "explain a command, a tactic or a rule"),
        "stats": ("stats", "rule applications, backtracks and time of the last search"),
    },
    "To keep and show work": {
        "save": ('save "FILE"', "write the steps that stand as a script"),
        "load": ('load "FILE"', "run a script"),
        "export": (
            'export [THEOREM] "FILE" [OPTIONS]',
            "write a derivation: txt, tex, svg, pdf, png, html, json, prf or v",
        ),
        "quit": ("quit", "leave"),
    },
    "To study a proof or a calculus": {
        "cuts": ("cuts [THEOREM]", "list the cuts, each with its measure and the case that applies"),
        "reduce": (
            "reduce THEOREM [N] [left|right], or reduce THEOREM all",
            "take one step at a cut, or eliminate them all",
        ),
        "expand": ("expand THEOREM", "take its axioms down to atoms"),
        "term": ("term [THEOREM]", "print the proof term, with _ for each open goal"),
        "deduction": ("deduction [THEOREM]", "draw it as a tree of formulas, with discharged assumptions"),
        "normalise": ("normalise THEOREM", "take a natural deduction to its normal or canonical form"),
        "translate": ("translate THEOREM to CALCULUS", "the same proof in a sibling calculus"),
        "audit": ("audit", "what can be shown of the calculus from its rules: cut cases, identities, marks"),
    },
    "To name things": {
        "define": ("define NAME ARGS = FORMULA", "define an abbreviation"),
        "kind": ("kind nat type", "declare a type"),
        "type": ("type s nat -> nat", "declare the type of a name"),
    },
    "To write tactics": {
        "tactic": ("tactic NAME(P, …) = TACTIC", "define a tactic; the parameters are optional"),
        "steps": ("steps", "the script of single rules that the last tactic came to"),
        "derive": ("derive NAME, then a figure", "start the proof of a derived rule from its premises"),
        "library": ("library [NAME]", "load one of the shipped libraries of tactics; with no name, list them"),
        "strategy": ("strategy TACTIC", "from here on, what `auto` means in this calculus"),
    },
    "To run logic programs": {
        "program": ("program NAME, one [LABEL:] FORMULA a line, then end", "name a list of clauses"),
        "query": ("query [all] STATEMENT", "run a logic program for its first answer, or for every answer"),
        "more": ("more", "the next answer"),
        "clauses": ("clauses newest, or oldest", "which assumed clause a query tries first"),
    },
    "To set exercises": {
        "points": ("points N", "what the exercise is worth"),
        "forbid": ("forbid TACTIC, …", "tactics that earn no credit"),
        "expect": ("expect unprovable", "the right answer is `unprovable`"),
        "dead_ends": ("dead_ends off, or on", "whether a step that loses the proof gets a warning"),
    },
}
COMMANDS = {name: entry for group in COMMANDS_BY_PURPOSE.values() for name, entry in group.items()}

# The grammar does not know these. They are commands unless a script or a calculus has its own use for the word.
SOFT_COMMANDS = (
    "notation",
    "dead_ends",
    "cuts",
    "reduce",
    "expand",
    "audit",
    "term",
    "deduction",
    "normalise",
    "derive",
    "clauses",
    "steps",
    "library",
    "strategy",
)

TACTICS = {
    "invert": ("invert", "apply invertible rules while any applies"),
    "focus": ("focus WHICH", "decide on a formula and work it down to its head"),
    "use": ("use THEOREM", "close the goal with an instance of an earlier theorem"),
    "exact": ("exact (TERM)", "prove the goal from a proof term; each _ leaves a goal"),
    "rewrite": ("rewrite RULE [WHICH] [at N]", "rewrite with an equation or an equivalence: a hypothesis or a theorem"),
    "rewrite_back": ("rewrite_back RULE [WHICH] [at N]", "the same from right to left"),
    "rew": ("rew [WHICH]", "close an equation that is an instance of a rewrite rule"),
    "refl": ("refl", "close an equation whose sides unify"),
    "sym": ("sym", "swap the sides of an equation"),
    "trans": ("trans [with TERM]", "split an equation at a middle term"),
    "cong": ("cong", "equate the arguments of a common head"),
    "apply": ("apply THEOREM", "use its conclusion, and leave its hypotheses and antecedents as goals"),
    "dfs": ("dfs [N]", "depth-first search, with at most N reuses of unrestricted formulas on a branch"),
    "auto": ("auto [SECONDS]", "the strongest search there is"),
    "keep": ("keep WHICH", "settle that an undecided formula stays in this branch"),
    "drop": ("drop WHICH", "settle that it goes to another"),
    "id": ("id", "change nothing"),
    "fail": ("fail", "have no result"),
}

# The module of prover.session whose `compiled` makes each of these, since they read their own arguments.
OWN_ARGUMENTS = {
    **dict.fromkeys(("rew", "refl", "sym", "trans", "cong", "rewrite", "rewrite_back"), "rewriting"),
    "apply": "applying",
}

TACTICALS = {
    ";": ("t; u, or t; [u, v]", "t, then u on each goal that t made; or one tactic for each"),
    "|": ("t | u", "the results of t, then those of u"),
    "first": ("first [t, u]", "the results of the first that has any"),
    "try": ("try t", "t, or nothing if it fails"),
    "repeat": ("repeat t", "t for as long as it changes something"),
    "once": ("once t", "only the first result"),
    "progress": ("progress t", "only results that changed something"),
    "complete": ("complete t", "only results that leave no goal"),
    "all": ("all t", "t on every open goal"),
    "when": ("when (PATTERN) t", "t if the goal has such formulas; $A binds what stands there, and _ fits anything"),
    "trace": ("trace t", "t, with a tree of what it tried"),
    "timeout": ("timeout SECONDS t", "the results that t finds in that time"),
    "left": (
        "t; left u, t; right u, t; first u",
        "u on the first goal that t made, on the last, or on the first that it can do",
    ),
}

ARGUMENTS = {
    "which": (
        "RULE WHICH [WHICH]",
        "the principal formula, or both: its number, its label, an atom, or a formula in parentheses",
    ),
    "with": ("RULE with TERM", "the witness, the eigenvariable or the cut formula; _ is a new unknown; once for each"),
    "at": ("RULE at GAP", "a place in an ordered zone; 0 is its left end. Or which occurrence of a term, from 1"),
    "split": ("RULE split WHICH…", "what goes to the first premise; without it, formulas in {braces} stay undecided"),
}
