format: 1
title: An interpreter with functions and static scope (chapter 4)
file: proc.ml
kind: interpreter
subject: eval
language: proc

interface:
  types: |
    type exp =
      | CONST of int
      | VAR of var
      | ADD of exp * exp
      | SUB of exp * exp
      | ISZERO of exp
      | IF of exp * exp * exp
      | LET of var * exp * exp
      | LETREC of var * var * exp * exp
      | PROC of var * exp
      | CALL of exp * exp
    and var = string
    type value = Int of int | Bool of bool
  functions:
    eval:
      parameters: {exp: exp}
      result: value
      calls: [eval exp empty_env, eval empty_env exp, run exp, "eval exp []", "eval [] exp"]

groups:
  - name: arithmetic
    points: 10
    constructs: [CONST, ADD, SUB]
  - name: conditions
    points: 10
    constructs: [IF, ISZERO]
    uses: [CONST]
  - name: variables
    points: 15
    constructs: [LET, VAR]
    uses: [CONST, ADD, SUB]
  - name: functions
    points: 30
    constructs: [PROC, CALL]
    uses: [CONST, VAR, LET, ADD, SUB]
  - name: recursion
    points: 20
    constructs: [LETREC]
    uses: [CONST, VAR, LET, ADD, SUB, IF, ISZERO, CALL]
  - name: everything
    points: 15
    constructs: [CONST, VAR, ADD, SUB, ISZERO, IF, LET, LETREC, PROC, CALL]
