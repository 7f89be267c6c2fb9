"""Stock firmware compiles viper with faults that mpy-cross lacks, so source installs would show."""

import ast

from support import ROOT

REGISTER_LOCALS = 3


def corrupted(function):
    """The locals in registers that are used as a bare index, or negated."""
    assigned = [
        node
        for node in ast.walk(function)
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
    ]
    names = [argument.arg for argument in function.args.args]
    names += [node.id for node in sorted(assigned, key=lambda node: (node.lineno, node.col_offset))]
    in_registers = list(dict.fromkeys(names))[:REGISTER_LOCALS]
    operands = [node.slice for node in ast.walk(function) if isinstance(node, ast.Subscript)]
    operands += [
        node.operand
        for node in ast.walk(function)
        if isinstance(node, ast.UnaryOp) and not isinstance(node.op, ast.Not)
    ]
    return {node.id for node in operands if isinstance(node, ast.Name) and node.id in in_registers}


def test_the_check_knows_both_faults():
    source = "def f(a: ptr32, b: int):\n c = 1\n d = 2\n a[b] = a[d] + -c"
    assert corrupted(ast.parse(source).body[0]) == {"b", "c"}


def test_no_viper_function_trips_over_them():
    found = {
        f"{path.name}: {node.name}": corrupted(node)
        for path in (*ROOT.glob("lib/**/*.py"), *ROOT.glob("firmware/**/*.py"))
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.FunctionDef)
        and "micropython.viper" in map(ast.unparse, node.decorator_list)
    }
    assert "viper.py: scale" in found
    assert {name: locals_ for name, locals_ in found.items() if locals_} == {}
