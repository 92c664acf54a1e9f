"""Model-written and correct: the assignment `proc`, for adapter.py."""

from typing import Any

Exp = tuple[Any, ...]
Value = tuple[Any, ...]
Env = dict[str, Value]


class UndefinedSemantics(Exception):
    """No rule applies."""


def eval(exp: Exp) -> Value:
    return value_of(exp, {})


def value_of(exp: Exp, env: Env) -> Value:
    match exp:
        case ("CONST", number):
            return ("Int", number)
        case ("VAR", name) if name in env:
            return env[name]
        case ("ADD", left, right):
            return ("Int", content("Int", left, env) + content("Int", right, env))
        case ("SUB", left, right):
            return ("Int", content("Int", left, env) - content("Int", right, env))
        case ("ISZERO", operand):
            return ("Bool", content("Int", operand, env) == 0)
        case ("IF", condition, yes, no):
            return value_of(yes if content("Bool", condition, env) else no, env)
        case ("LET", name, bound, body):
            return value_of(body, env | {name: value_of(bound, env)})
        case ("LETREC", name, parameter, bound, body):
            inner = dict(env)
            inner[name] = closure(parameter, bound, inner)
            return value_of(body, inner)
        case ("PROC", parameter, body):
            return closure(parameter, body, env)
        case ("CALL", callee, argument):
            result: Value = content("Procedure", callee, env)(value_of(argument, env))
            return result
    raise UndefinedSemantics


def closure(parameter: str, body: Exp, env: Env) -> Value:
    return ("Procedure", lambda argument: value_of(body, env | {parameter: argument}))


def content(kind: str, exp: Exp, env: Env) -> Any:
    found, inside = value_of(exp, env)
    if found != kind:
        raise UndefinedSemantics
    return inside
