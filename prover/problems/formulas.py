"""The formulas of cnf, fof and tff, by recursive descent on TPTP's grammar. Terms are built as they are read."""

from __future__ import annotations

from logics import limits
from logics.errors import InputError, Source, shortened
from logics.kernel.terms import Term, app, bound
from logics.kernel.types import INDIVIDUAL

from .faults import IllFormed, TooLarge
from .signature import MOST_DISTINCT, THING, TRUTH, Signature, Symbol
from .words import ATOMIC_WORD, DISTINCT_OBJECT, MOST_DIGITS, NUMBER, VARIABLE, Words, numeral, plain

MOST_VARIABLES = 1000  # in scope at once
_BINARY = {  # the connective, whether its sides change places, and whether it is negated
    "&": ("$and", False, False),
    "|": ("$or", False, False),
    "=>": ("$implies", False, False),
    "<=": ("$implies", True, False),
    "<=>": ("$iff", False, False),
    "<~>": ("$iff", False, True),
    "~|": ("$or", False, True),
    "~&": ("$and", False, True),
}
_ARITHMETIC = frozenset(
    "$int $rat $real $less $lesseq $greater $greatereq $is_int $is_rat $uminus $sum $difference $product $quotient "
    "$quotient_e $quotient_t $quotient_f $remainder_e $remainder_t $remainder_f $floor $ceiling $truncate $round "
    "$to_int $to_rat $to_real $abs".split()
)


class Formulas(Words):
    def __init__(self, source: Source, signature: Signature) -> None:
        super().__init__(source, signature.calculus)
        self.signature, self.make = signature, signature.make
        self.language = "fof"
        self.scope: dict[str, tuple[int, str]] = {}  # each variable's level and sort
        self.level = 0  # the binders around this place
        self.sort = THING  # of the term that was read last
        self.height = 0  # of the formula that was read last

    def formula(self, language: str) -> Term:
        self.language, self.scope, self.level = language, {}, 0
        opened = self.place
        while self.tokens[opened] == "(":
            opened += 1
        if language != "cnf" and self.tokens[opened] != "[":
            return self.binary(0)
        opened, self.place = opened - self.place, opened
        formula = self.clause() if language == "cnf" else self.sequent()
        for _ in range(opened):
            self.expect(")")
        return formula

    def sequent(self) -> Term:
        left = self.signature.joined("$and", self.formula_list())
        self.expect("-->")
        return self.make("$implies", left, self.signature.joined("$or", self.formula_list()))

    def formula_list(self) -> list[Term]:
        self.expect("[")
        parts = [] if self.tokens[self.place] == "]" else [self.binary(0)]
        while parts and self.accept(","):
            parts.append(self.binary(0))
        self.expect("]")
        return parts

    def clause(self) -> Term:
        """Its variables are found first, since an index depends on how many there are."""
        tokens, end, depth = self.tokens, self.place, 0
        while (token := tokens[end]) and (depth or token not in (",", ")")):
            depth += (token == "(") - (token == ")")
            if "A" <= token[0] <= "Z" and token not in self.scope:
                self.bind(token, THING)
            end += 1
        clause, length = self.literal(), 1
        while self.accept("|"):
            clause, length = self.make("$or", clause, self.literal()), length + 1
            if length > limits.NESTING:
                raise self.too_deep()
        if tokens[self.place] in _BINARY:
            raise IllFormed(f"a clause has only | and ~; for {tokens[self.place]}, write fof", self.span())
        for name in reversed(self.scope):
            clause = self.signature.quantify("$forall", name, THING, clause)
        return clause

    def literal(self) -> Term:
        if not self.accept("~"):
            return self.atom(0)
        enclosed = self.accept("(")
        atom = self.atom(0, ("=",))
        if enclosed:
            self.expect(")")
        return self.make("$not", atom)

    def binary(self, depth: int) -> Term:
        """There is no precedence, and only & and | associate."""
        tokens = self.tokens
        formula = self.unit(depth)
        operator = tokens[self.place]
        if operator not in _BINARY:
            return formula
        connective, swapped, negated = _BINARY[operator]
        while True:
            self.place += 1
            height, right = self.height, self.unit(depth)
            formula = self.make(connective, right, formula) if swapped else self.make(connective, formula, right)
            self.height = max(height, self.height) + 1 + negated
            if depth + self.height > limits.NESTING:
                raise self.too_deep()
            following = tokens[self.place]
            if following not in _BINARY:
                return self.make("$not", formula) if negated else formula
            if following != operator or operator not in ("&", "|"):
                note = "TPTP gives its binary connectives no precedence, and only & and | may be repeated."
                raise IllFormed(f"{following} after {operator} needs parentheses", self.span(), [note])

    def unit(self, depth: int) -> Term:
        if depth > limits.NESTING:
            raise self.too_deep()
        token = self.tokens[self.place]
        if token == "(":
            self.place += 1
            formula = self.binary(depth + 1)
            if self.tokens[self.place] != ")":
                raise self.unexpected("a connective or )")
            self.place += 1
        elif token == "~":
            self.place += 1
            formula = self.make("$not", self.unit(depth + 1))
            self.height += 1
        elif token == "!" or token == "?":
            formula = self.quantified("$forall" if token == "!" else "$exists", depth)
        else:
            formula, self.height = self.atom(depth), 0
        return formula

    def quantified(self, connective: str, depth: int) -> Term:
        self.place += 1
        self.expect("[")
        variables: list[tuple[str, str, tuple[int, str] | None]] = []  # each with the one that it hides
        while not variables or self.accept(","):
            name = self.word("a variable", VARIABLE)
            sort = self.sort_name() if self.language == "tff" and self.accept(":") else THING
            variables.append((name, sort, self.scope.get(name)))
            self.bind(name, sort)
        self.expect("]")
        self.expect(":")
        formula = self.unit(depth + len(variables))
        for name, sort, hidden in reversed(variables):
            formula = self.signature.quantify(connective, name, sort, formula)
            if hidden:
                self.scope[name] = hidden
            else:
                del self.scope[name]
        self.level -= len(variables)
        self.height += len(variables)
        return formula

    def bind(self, name: str, sort: str) -> None:
        if self.level >= MOST_VARIABLES:
            raise TooLarge(f"more than {MOST_VARIABLES:,} variables are in scope here", self.span())
        self.scope[name] = self.level, sort
        self.level += 1

    def atom(self, depth: int, relations: tuple[str, ...] = ("=", "!=")) -> Term:
        start, token = self.place, self.tokens[self.place]
        if token in ("$true", "$false"):
            self.place += 1
            return self.make(token)
        if token == "$distinct":
            return self.distinct(depth)
        left = self.term(depth, True)
        sort, relation = self.sort, self.tokens[self.place]
        if sort == TRUTH:
            return left
        if relation not in relations:
            raise self.unexpected(" or ".join(relations))
        self.place += 1
        equation = self.signature.equation(left, self.term(depth))
        if self.sort != sort:
            raise InputError(f"the sides of {relation} have the types {sort} and {self.sort}", self.span(start))
        return equation if relation == "=" else self.make("$not", equation)

    def distinct(self, depth: int) -> Term:
        start = self.place
        self.place += 1
        terms, sorts = self.arguments(depth)
        if len(set(sorts)) > 1:
            raise InputError("the arguments of $distinct must have one type", self.span(start))
        if len(terms) > MOST_DISTINCT:
            raise TooLarge(f"$distinct may have {MOST_DISTINCT} arguments, and has {len(terms):,}", self.span(start))
        return self.signature.joined("$and", self.signature.unequal(list(terms)))

    def term(self, depth: int, begins_atom: bool = False) -> Term:
        """What begins an atom is the whole atom, unless = or != follows."""
        tokens, start = self.tokens, self.place
        word = tokens[start]
        if variable := self.scope.get(word):
            self.place, self.sort = start + 1, variable[1]
            return app(bound(self.level - 1 - variable[0], INDIVIDUAL))
        if not "a" <= word[:1] <= "z":
            if not ATOMIC_WORD.fullmatch(word):
                return self.value("a formula" if begins_atom else "a term")
            word = plain(word)
        self.place = start + 1
        terms, sorts = self.arguments(depth) if tokens[start + 1] == "(" else ((), ())
        is_predicate = begins_atom and tokens[self.place] not in ("=", "!=")
        symbol = self.signature.symbols.get((word, len(terms), is_predicate))
        if symbol is None or symbol.arguments != sorts or self.language == "tff":
            symbol = self.symbol(word, sorts, is_predicate, start)
        self.sort = symbol.result
        return app(symbol.head, terms)

    def arguments(self, depth: int) -> tuple[tuple[Term, ...], tuple[str, ...]]:
        if depth > limits.NESTING:
            raise self.too_deep()
        self.expect("(")
        terms, sorts = [self.term(depth + 1)], [self.sort]
        while self.tokens[self.place] == ",":
            self.place += 1
            terms.append(self.term(depth + 1))
            sorts.append(self.sort)
            self.check_arity(len(terms))
        self.expect(")")
        return tuple(terms), tuple(sorts)

    def symbol(self, word: str, sorts: tuple[str, ...], is_predicate: bool, start: int) -> Symbol:
        """One that is not declared takes $i. Only cnf and fof may use one word for several symbols."""
        signature = self.signature
        if self.language == "tff":
            signature.typed.add(word)
        symbol = signature.first.get(word) if word in signature.typed else None
        symbol = symbol or signature.add(word, (THING,) * len(sorts), TRUTH if is_predicate else THING)
        if symbol.arguments != sorts or (symbol.result == TRUTH) != is_predicate:
            use = f"a {'predicate' if is_predicate else 'function'} of {' * '.join(sorts) or 'no arguments'}"
            message = f"{shortened(word, 40)} has the type {_type_of(symbol)}, and is used as {shortened(use)}"
            raise InputError(message, self.span(start))
        return symbol

    def value(self, wanted: str) -> Term:
        token = self.tokens[self.place]
        if number := NUMBER.fullmatch(token):
            if self.language == "tff":
                raise self.unsupported("arithmetic (a number in tff)")
            if len(token) > MOST_DIGITS:
                raise TooLarge(f"a number may have {MOST_DIGITS:,} characters", self.span())
            token = numeral(number)
        elif VARIABLE.fullmatch(token):
            raise InputError(f"no quantifier binds the variable {shortened(token, 40)}", self.span())
        elif not DISTINCT_OBJECT.fullmatch(token):
            raise self.not_a(wanted)
        self.place, self.sort = self.place + 1, THING
        return self.signature.value(token)

    def not_a(self, wanted: str) -> InputError:
        token = self.tokens[self.place]
        if token in _ARITHMETIC:
            return self.unsupported(f"arithmetic ({token})")
        if token in ("!>", "$tType"):
            return self.unsupported(f"polymorphism ({token})")
        if token in (TRUTH, "$true", "$false"):
            return self.unsupported(f"a formula as a term ({token})")
        if token[:1] == "$" and token not in ("$", THING):
            return self.unsupported(f"the symbol {shortened(token, 40)}")
        return self.unexpected(wanted)

    def sort_name(self) -> str:
        token = self.tokens[self.place]
        if token != THING and not ATOMIC_WORD.fullmatch(token):
            raise self.not_a("a type")
        if plain(token) not in self.signature.sorts:
            raise InputError(f"the type {shortened(token, 40)} is not declared", self.span())
        self.place += 1
        return plain(token)

    def opened(self) -> int:
        start = self.place
        while self.tokens[self.place] == "(":
            self.place += 1
        return self.place - start

    def declaration(self) -> None:
        """name: $tType, name: a, name: a > b or name: (a * b) > c, in any parentheses."""
        signature, outer, start = self.signature, self.opened(), self.place
        word = plain(self.word("a name", ATOMIC_WORD))
        self.expect(":")
        opened = self.opened()
        if self.accept("$tType"):
            if self.tokens[self.place] in (">", "*"):
                raise self.unsupported("polymorphism (a type with arguments)")
            signature.sorts[word] = None
        else:
            sorts, opened = self.mapping(opened)
            symbol = signature.first.get(word) or signature.add(word, tuple(sorts[:-1]), sorts[-1])
            if [*symbol.arguments, symbol.result] != sorts:
                raise InputError(f"{shortened(word, 40)} has the type {_type_of(symbol)} already", self.span(start))
            signature.typed.add(word)
        for _ in range(outer + opened):
            self.expect(")")

    def mapping(self, opened: int) -> tuple[list[str], int]:
        """The sorts of the arguments and of the result, and how many parentheses are still open."""
        if self.tokens[self.place] == TRUTH and self.tokens[self.place + 1] not in (">", "*"):
            self.place += 1
            return [TRUTH], opened
        sorts, enclosed = [self.sort_name()], True
        while opened and self.tokens[self.place] in ("*", ")"):
            enclosed = self.accept(")")
            opened -= enclosed
            if not enclosed:
                self.place += 1
                sorts.append(self.sort_name())
            self.check_arity(len(sorts))
        if not enclosed:
            raise self.unexpected("* or )")
        if len(sorts) > 1 or self.tokens[self.place] == ">":
            self.expect(">")
            sorts.append(TRUTH if self.accept(TRUTH) else self.sort_name())
        return sorts, opened


def _type_of(symbol: Symbol) -> str:
    return shortened(f"({' * '.join(symbol.arguments)}) > {symbol.result}" if symbol.arguments else symbol.result)
