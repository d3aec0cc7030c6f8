"""The annotations that ask for a strength of propagation, and what `Constraint` calls each."""

CONSISTENCIES = {
    "domain": "domain",
    "domain_propagation": "domain",
    "bounds": "bounds",
    "bounds_propagation": "bounds",
    "value_propagation": "value",
}
