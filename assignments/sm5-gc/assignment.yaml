format: 1
title: A garbage collector for SM5 (lecture notes)
file: sm5-gc.ml
kind: interpreter
subject: sm5-gc
language: sm5
exception: GC_Failure
tests: 500

interface:
  types: |
    type cmd =
      | PUSH of obj | POP | STORE | LOAD | JTR of cmd list * cmd list | MALLOC
      | BOX of int | UNBOX of string | BIND of string | UNBIND | GET | PUT | CALL
      | ADD | SUB | MUL | DIV | EQ | LESS | NOT
    and obj = Val of value | Id of string | Fn of string * cmd list
    and value = Z of int | B of bool | Unit
  functions:
    run:
      parameters: {filler: cmd list, count: int, code: cmd list}
      result: unit
      calls:
        - Tests.fill_and_run Sm5.gc_mode Sm5.run filler count code
        - Tests.fill_and_run gc_mode run filler count code

groups:
  - name: locations
    points: 25
    constructs: [MALLOC]
  - name: records
    points: 15
    constructs: [BOX]
    uses: [MALLOC]
  - name: blocks
    points: 15
    constructs: [ADD]
    uses: [MALLOC]
  - name: procedures
    points: 15
    constructs: [Fn]
    uses: [MALLOC]
  - name: calls
    points: 15
    constructs: [CALL]
    uses: [MALLOC, Fn]
  - name: everything
    points: 15
    constructs: [MALLOC, BOX, ADD, Fn, CALL]
