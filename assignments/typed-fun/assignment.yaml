format: 1
title: Type inference for lists and mutual recursion (section 8.8)
file: typed-fun.ml
kind: interpreter
subject: typecheck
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
    type typ = TyUnit | TyInt | TyBool | TyFun of typ * typ | TyList of typ | TyVar of tyvar
    and tyvar = string
  functions:
    typecheck:
      parameters: {exp: exp}
      result: typ
      calls: [typecheck exp, typeof exp]

groups:
  - name: arithmetic
    points: 5
    constructs: [CONST, ADD, SUB, MUL, DIV]
  - name: conditions
    points: 10
    constructs: [TRUE, FALSE, LESS, NOT, IF]
    uses: [CONST, ADD, SUB, MUL, DIV]
  - name: variables
    points: 5
    constructs: [LET, VAR]
    uses: [CONST, TRUE, ADD]
  - name: functions
    points: 20
    constructs: [PROC, CALL]
    uses: [CONST, TRUE, VAR, LET, ADD, IF]
  - name: recursion
    points: 10
    constructs: [LETREC]
    uses: [CONST, TRUE, VAR, ADD, IF, PROC, CALL]
  - name: mutual recursion
    points: 10
    constructs: [LETMREC]
    uses: [CONST, TRUE, VAR, ADD, IF, PROC, CALL]
  - name: lists
    points: 15
    constructs: [NIL, CONS, APPEND, HEAD, TAIL, ISNIL]
    uses: [CONST, TRUE, VAR, ADD, PROC]
  - name: equality
    points: 10
    constructs: [EQUAL]
    uses: [CONST, TRUE, UNIT, NIL, CONS, VAR, ADD, PROC, CALL]
  - name: printing
    points: 5
    constructs: [PRINT, SEQ, UNIT]
    uses: [CONST, TRUE, ADD, VAR, PROC]
  - name: everything
    points: 10
    constructs: [UNIT, TRUE, FALSE, CONST, VAR, ADD, SUB, MUL, DIV, EQUAL, LESS, NOT, NIL, CONS,
      APPEND, HEAD, TAIL, ISNIL, IF, LET, LETREC, LETMREC, PROC, CALL, PRINT, SEQ]
