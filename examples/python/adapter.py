"""Lets plkit grade solutions in Python. The protocol is in docs/submissions.md.

    plkit check proc proc.py --command "python3 adapter.py {}"

A solution defines one function for each of the assignment's. A constructor is a tuple of its name
and arguments, such as ("CONST", 1); a record is a dict; lists and tuples are lists.
"""

import json
import operator
import os
import runpy
import sys
import traceback
from collections.abc import Callable
from typing import Any, TextIO


def divide(left: int, right: int) -> int:
    """Rounds toward zero, unlike Python's own division."""
    quotient = abs(left) // abs(right)
    return quotient if (left < 0) == (right < 0) else -quotient


OPERATORS: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": divide,
    "mod": lambda left, right: left - right * divide(left, right),
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def evaluate(formula: Any, arguments: tuple[Any, ...]) -> Any:
    match formula:
        case ["argument", parameter]:
            return arguments[parameter]
        case ["argument", parameter, part]:
            return arguments[parameter][part]
        case ["truth", inner]:
            return evaluate(inner, arguments) != 0
        case [sign, left, right]:
            operands = evaluate(left, arguments), evaluate(right, arguments)
            return int(OPERATORS[sign](*operands))
    return formula


def function(code: dict[str, Any]) -> Callable[..., Any]:
    def apply(*arguments: Any) -> Any:
        if "formula" in code:
            return evaluate(code["formula"], arguments)
        key = encode(list(arguments))
        results = (result for known, result in code["table"] if known == key)
        return decode(next(results, code["default"]))

    return apply


def decode(value: Any) -> Any:
    match value:
        case list():
            return [decode(part) for part in value]
        case {"function": code}:
            return function(code)
        case {"record": fields}:
            return {name: decode(field) for name, field in fields.items()}
        case dict():
            [(name, arguments)] = value.items()
            return (name, *decode(arguments))
    return value


def encode(value: Any) -> Any:
    match value:
        case tuple((str(name), *arguments)) if name[:1].isupper():
            return {name: encode(arguments)}
        case list() | tuple():
            return [encode(part) for part in value]
        case dict():
            return {"record": {name: encode(field) for name, field in value.items()}}
        case int() | str():
            return value
    # Such as a closure, which the tests do not look into.
    return None


def answer(solution: dict[str, Any], call: dict[str, Any]) -> dict[str, Any]:
    arguments = decode(call["arguments"])
    try:
        return {"value": encode(solution[call["function"]](*arguments))}
    except RecursionError:
        return {"crashed": "stack"}
    except MemoryError:
        return {"crashed": "memory"}
    except Exception as error:  # noqa: BLE001
        return {"raised": type(error).__name__, "text": repr(error)}


def serve(file: str, requests: TextIO, answers: TextIO) -> None:
    def say(message: dict[str, Any]) -> None:
        sys.stdout.flush()
        print(json.dumps(message), file=answers, flush=True)

    greeting = json.loads(requests.readline())
    try:
        solution = runpy.run_path(file)
    except (Exception, SystemExit):  # noqa: BLE001
        say({"error": traceback.format_exc(limit=-1)})
        return
    for wanted in greeting["functions"]:
        if wanted["name"] not in solution:
            head = f"{wanted['name']}({', '.join(wanted['parameters'])})"
            say({"error": f"The tests call `{head}`, which {file} does not define."})
            return
    say({"ready": True})
    for line in requests:
        say(answer(solution, json.loads(line)))


def main() -> None:
    sys.setrecursionlimit(10_000)
    channel = int(os.environ["PLKIT_CHANNEL"])
    with (
        open(channel, encoding="utf-8") as requests,
        open(os.dup(channel), "w", encoding="utf-8") as answers,
    ):
        serve(sys.argv[1], requests, answers)


if __name__ == "__main__":
    main()
