class Clauses:
    count: int
