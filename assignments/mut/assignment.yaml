format: 1
title: An interpreter with mutable variables (section 6.2)
file: mut.ml
kind: interpreter
subject: eval
language: mut

interface:
  types: |
    type exp =
      | CONST of int
      | VAR of var
      | ADD of exp * exp
      | SUB of exp * exp
      | MUL of exp * exp
      | DIV of exp * exp
      | ISZERO of exp
      | IF of exp * exp * exp
      | LET of var * exp * exp
      | LETREC of var * var * exp * exp
      | PROC of var * exp
      | CALL of exp * exp
      | CALLREF of exp * var
      | ASSIGN of var * exp
      | SEQ of exp * exp
    and var = string
    type value = Int of int | Bool of bool
  names: {ASSIGN: SET}
  functions:
    eval:
      parameters: {exp: exp}
      result: value * _
      calls:
        - eval exp empty_env empty_mem
        - eval empty_env empty_mem exp
        - "eval exp [] []"

groups:
  - name: arithmetic and conditions
    points: 5
    constructs: [CONST, ADD, SUB, MUL, DIV, ISZERO, IF]
  - name: variables
    points: 10
    constructs: [LET, VAR]
    uses: [CONST, ADD, SUB]
  - name: functions
    points: 10
    constructs: [PROC, CALL, LETREC]
    uses: [CONST, VAR, LET, ADD, SUB, IF, ISZERO]
  - name: assignment
    points: 20
    constructs: [ASSIGN, SEQ]
    uses: [CONST, VAR, LET, ADD, SUB]
  - name: memory in conditions
    points: 10
    constructs: [IF, ISZERO, MUL, DIV]
    uses: [CONST, VAR, LET, ADD, SUB, ASSIGN, SEQ]
  - name: call by value
    points: 15
    constructs: [PROC, CALL]
    uses: [CONST, VAR, LET, ADD, SUB, ASSIGN, SEQ]
  - name: call by reference
    points: 15
    constructs: [CALLREF]
    uses: [CONST, VAR, LET, ADD, SUB, ASSIGN, SEQ, PROC]
  - name: everything
    points: 15
    constructs: [CONST, VAR, ADD, SUB, MUL, DIV, ISZERO, IF, LET, LETREC, PROC, CALL, CALLREF,
      ASSIGN, SEQ]
