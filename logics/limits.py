"""Every limit on input and on work. docs/limits.md explains them."""

import sys

FILE_BYTES = 32 * 2**20
SUBMISSION_BYTES = 2**20
STUDENT_FILES = 200  # that one student hands in, those in their own archives included
STUDENT_BYTES = 16 * 2**20  # unpacked for one student
ARCHIVE_BYTES = 2 * 2**30  # of a class's archive as it is, with PDF files and the like, which are never unpacked
ARCHIVE_MEMBERS = 20_000
UNPACKED_BYTES = 512 * 2**20  # for a whole class
ARCHIVE_DEPTH = 2  # a student's archive, and one in that
JSON_BYTES = 256 * 2**20
EXPORTED_STEPS = 1_000_000  # of a script, in which nothing can be shared
REQUEST_BYTES = 8 * 2**20  # from the page, with all the work that its browser keeps
NESTING = 200 if sys.platform == "emscripten" else 50_000  # levels of a formula; a browser has little stack
TACTIC_NESTING = 200
EXPANSION = 200_000  # symbols that abbreviations may add to one statement
TYPE_SIZE = 2_000  # symbols in an inferred type
CLAUSE_TYPES = 32  # copies of one polymorphic clause
READINGS = 64  # other typings of a statement, tried before it is refuted
FILE_DEPTH = 50  # files that load or extend one another
TACTIC_STEPS = 200_000
SEARCH_STEPS = 2_000_000
QUERY_STEPS = 2_000_000
QUERY_DEPTH = 1_000_000  # steps and open choices of the one derivation that a query is working on
CUT_REDUCTIONS = 100_000  # in one `reduce … all`
REDUCED_STEPS = 1_000_000  # that the kernel takes on its result
TERM_SIZE = 200_000  # parts of a proof term, in which nothing is shared
SLIDES = 200  # reductions in one export
AUTO_SECONDS = 10.0
STACK_BYTES = 2**30
WORKER_BYTES = 6 * 2**30  # of address space, for one problem or one submission

# Formulas are walked by plain recursion, a few frames to a level, and a program may build a deeper
# term than it may be given. Calls between Python functions take no C stack.
sys.setrecursionlimit(max(sys.getrecursionlimit(), 20 * NESTING, 20_000))
