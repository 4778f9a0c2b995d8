"""From a kernel's plain annotations to the C types of Cython's pure-Python mode.

A kernel holds numeric constants and functions, and imports only NumPy and `runtime.compiled`.

- `int` is 64 bits and wraps round, and arithmetic on narrower entries is done in 64 bits.
- A local variable is an `int` unless it is annotated, as in `row: Ints = table[v]`.
- Indices are not checked, and none may be negative.
- A function that does not mention `np` cannot use Python objects, so it is never slow unawares.
"""

import ast
import re
from typing import Any

_DIRECTIVES = "language_level=3, boundscheck=False, wraparound=False, initializedcheck=False"
_SCALARS = {"int": "longlong", "float": "double", "bool": "bint", "Int32": "int", "Int16": "short"}
_ENTRIES = {"Int": "longlong", "Int32": "int", "Int16": "short", "Byte": "uchar", "Float": "double"}
_BUILTINS = {"bit_count": "__builtin_popcountll", "lowest_bit": "__builtin_ctzll"}
DECLARATIONS = "cdef extern from * nogil:\n" + "".join(
    f'    long long {name} "{builtin}"(unsigned long long)\n' for name, builtin in _BUILTINS.items()
)


def translated(source: str) -> str:
    """The kernel as Cython compiles it. Raises SyntaxError for what a kernel may not hold."""
    constants: dict[str, Any] = {}
    functions = []
    for node in ast.parse(source).body:
        match node:
            case ast.Assign() | ast.AnnAssign():
                exec(ast.unparse(node), {}, constants)
            case ast.FunctionDef():
                functions.append(node)
            case ast.Expr(ast.Constant()) | ast.Import([ast.alias("numpy", "np")]):
                pass
            case ast.ImportFrom("capverify.runtime.compiled"):
                pass
            case _:
                raise SyntaxError(f"line {node.lineno}: a kernel holds constants and functions")
    lines = [f"# cython: {_DIRECTIVES}, cpow=True", "import cython"]
    if any(map(_uses_numpy, functions)):
        lines.append("import numpy as np")
    return "\n".join(lines + [_function(node, constants) for node in functions]) + "\n"


def _uses_numpy(function: ast.FunctionDef) -> bool:
    return any(isinstance(node, ast.Name) and node.id == "np" for node in ast.walk(function))


def _function(function: ast.FunctionDef, constants: dict[str, Any]) -> str:
    types = {}
    for node in ast.walk(function):
        match node:
            case ast.AnnAssign(ast.Name(name), annotation):
                types[name] = _c_type(annotation)
            case ast.Name(name, ast.Store()):
                types.setdefault(name, "cython.longlong")
    for argument in function.args.args:
        types.pop(argument.arg, None)
        argument.annotation = _parsed(_c_type(argument.annotation))
    own = {*types, *(argument.arg for argument in function.args.args)}
    marks = ["ccall"] if function.decorator_list else ["cfunc", "inline", "exceptval(check=False)"]
    if not _uses_numpy(function):
        marks.append("nogil")
    if types:
        marks.append(f"locals({', '.join(f'{name}={kind}' for name, kind in types.items())})")
    function.decorator_list = [_parsed(f"cython.{mark}") for mark in marks]
    function.returns = _parsed(_c_type(function.returns))
    body = _Body({name: value for name, value in constants.items() if name not in own})
    function.body = [body.visit(statement) for statement in function.body]
    return ast.unparse(ast.fix_missing_locations(function))


def _c_type(annotation: ast.expr | None) -> str:
    match annotation:
        case ast.Constant(None):
            return "cython.void"
        case ast.Subscript(ast.Name("tuple"), ast.Tuple(parts)):
            return f"tuple[{', '.join(map(_c_type, parts))}]"
        case ast.Name(name) if name in _SCALARS:
            return f"cython.{_SCALARS[name]}"
        case ast.Name(name) if (array := re.fullmatch(r"(\w+)s(\d?)", name)) and array[
            1
        ] in _ENTRIES:
            return f"cython.{_ENTRIES[array[1]]}[{':, ' * (int(array[2] or 1) - 1)}::1]"
    raise SyntaxError(f"a kernel has no type `{annotation and ast.unparse(annotation)}`")


def _parsed(text: str) -> ast.expr:
    return ast.parse(text, mode="eval").body


def _number(value: float) -> ast.expr:
    """Cython would make a Python object of a long literal."""
    if isinstance(value, int) and abs(value) >= 2**31:
        return _parsed(f"cython.cast(cython.longlong, {(value + 2**63) % 2**64 - 2**63})")
    return _parsed(repr(value))


class _Body(ast.NodeTransformer):
    def __init__(self, constants: dict[str, Any]) -> None:
        self.constants = constants

    def visit_Name(self, node: ast.Name) -> ast.expr:
        return _number(self.constants[node.id]) if node.id in self.constants else node

    def visit_Constant(self, node: ast.Constant) -> ast.expr:
        return _number(node.value) if isinstance(node.value, int) else node

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.stmt:
        return ast.Assign([node.target], self.visit(node.value)) if node.value else ast.Pass()

    def visit_Assign(self, node: ast.Assign) -> ast.AST:
        match node:
            case ast.Assign([ast.Tuple(names)], ast.Attribute(attr="shape") as shape):
                sizes = (f"{ast.unparse(shape)}[{i}]" for i in range(len(names)))
                node.value = _parsed(", ".join(sizes))
        return self.generic_visit(node)

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        self.generic_visit(node)
        for index in node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]:
            if isinstance(index, ast.UnaryOp) and isinstance(index.op, ast.USub):
                raise SyntaxError(f"line {node.lineno}: an index may not be negative")
        return node

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        if isinstance(node.op, ast.Add | ast.Sub | ast.Mult | ast.LShift):
            node.left = ast.BinOp(_parsed("cython.cast(cython.longlong, 1)"), ast.Mult(), node.left)
        return node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        match node:
            case ast.Call(ast.Name("int" | "float" as name), [value]):
                return _parsed(f"cython.cast({_c_type(ast.Name(name))}, {ast.unparse(value)})")
        return node
