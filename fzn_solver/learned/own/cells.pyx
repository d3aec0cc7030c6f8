"""A table's features in a form that numpy reads at one go."""

from fzn_solver.learned.deep.table cimport Table


def cells_of(Table table not None):
    if table.cells.empty():
        return b""
    return (<char*>table.cells.data())[:table.cells.size() * sizeof(float)]
