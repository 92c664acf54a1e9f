format: 1
title: Type inference by equations and unification (chapter 8)
file: typed.ml
kind: interpreter
subject: typecheck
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
      | PROC of var * exp
      | CALL of exp * exp
    and var = string
    type typ = TyInt | TyBool | TyFun of typ * typ | TyVar of tyvar
    and tyvar = string
  functions:
    typecheck:
      parameters: {exp: exp}
      result: typ
      calls: [typecheck exp, typeof exp]

groups:
  - name: arithmetic
    points: 10
    constructs: [CONST, ADD, SUB, ISZERO]
  - name: conditions
    points: 10
    constructs: [IF]
    uses: [CONST, ISZERO, ADD]
  - name: variables
    points: 15
    constructs: [LET, VAR]
    uses: [CONST, ADD, ISZERO]
  - name: functions
    points: 20
    constructs: [PROC]
    uses: [CONST, VAR, ADD, ISZERO]
  - name: calls
    points: 25
    constructs: [CALL]
    uses: [CONST, VAR, ADD, ISZERO, PROC]
  - name: everything
    points: 20
    constructs: [CONST, VAR, ADD, SUB, ISZERO, IF, LET, PROC, CALL]
