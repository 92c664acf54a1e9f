format: 1
title: An interpreter with lists and mutual recursion (chapter 5)
file: fun.ml
kind: interpreter
subject: eval
language: fun

interface:
  types: |
    type exp =
      | UNIT
      | TRUE
      | FALSE
      | CONST of int
      | VAR of var
      | ADD of exp * exp
      | SUB of exp * exp
      | MUL of exp * exp
      | DIV of exp * exp
      | EQUAL of exp * exp
      | LESS of exp * exp
      | NOT of exp
      | NIL
      | CONS of exp * exp
      | APPEND of exp * exp
      | HEAD of exp
      | TAIL of exp
      | ISNIL of exp
      | IF of exp * exp * exp
      | LET of var * exp * exp
      | LETREC of var * var * exp * exp
      | LETMREC of (var * var * exp) * (var * var * exp) * exp
      | PROC of var * exp
      | CALL of exp * exp
      | PRINT of exp
      | SEQ of exp * exp
    and var = string
    type value = Unit | Int of int | Bool of bool | List of value list
  functions:
    eval:
      parameters: {exp: exp}
      result: value
      calls: [run exp, runml exp, eval exp empty_env, eval empty_env exp]

groups:
  - name: arithmetic
    points: 10
    constructs: [CONST, ADD, SUB, MUL, DIV]
  - name: conditions
    points: 10
    constructs: [TRUE, FALSE, EQUAL, LESS, NOT, IF]
    uses: [CONST]
  - name: variables
    points: 10
    constructs: [LET, VAR]
    uses: [CONST, ADD, SUB]
  - name: closures
    points: 15
    constructs: [PROC, CALL]
    uses: [CONST, VAR, LET, ADD, SUB]
  - name: recursion
    points: 10
    constructs: [LETREC]
    uses: [CONST, VAR, LET, ADD, SUB, IF, EQUAL, CALL]
  - name: mutual recursion
    points: 10
    constructs: [LETMREC]
    uses: [CONST, VAR, LET, ADD, SUB, IF, EQUAL, CALL]
  - name: lists
    points: 15
    constructs: [NIL, CONS, APPEND, HEAD, TAIL, ISNIL]
    uses: [CONST, TRUE, FALSE, EQUAL]
  - name: printing
    points: 10
    constructs: [PRINT, SEQ, UNIT]
    uses: [CONST]
  - name: everything
    points: 10
    constructs: [UNIT, TRUE, FALSE, CONST, VAR, ADD, SUB, MUL, DIV, EQUAL, LESS, NOT, NIL, CONS,
      APPEND, HEAD, TAIL, ISNIL, IF, LET, LETREC, LETMREC, PROC, CALL, PRINT, SEQ]
