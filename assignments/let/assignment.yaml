format: 1
title: An interpreter with variables (chapter 3)
file: let.ml
kind: interpreter
subject: eval
language: let

interface:
  types: |
    type exp =
      | CONST of int
      | ADD of exp * exp
      | SUB of exp * exp
      | VAR of var
      | LET of var * exp * exp
      | IF of exp * exp * exp
      | ISZERO of exp
    and var = string
    type value = Int of int | Bool of bool
  functions:
    eval:
      parameters: {exp: exp}
      result: value
      calls: [eval exp empty_env, eval empty_env exp, run exp, "eval exp []", "eval [] exp"]

groups:
  - name: arithmetic
    points: 20
    constructs: [CONST, ADD, SUB]
  - name: conditions
    points: 25
    constructs: [IF, ISZERO]
    uses: [CONST]
  - name: variables
    points: 35
    constructs: [LET, VAR]
    uses: [CONST, ADD, SUB]
  - name: everything
    points: 20
    constructs: [CONST, ADD, SUB, VAR, LET, IF, ISZERO]
