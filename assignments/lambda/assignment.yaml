format: 1
title: Reducing lambda terms, and translating programs to them (chapter 9)
file: lambda.ml
kind: interpreter
subject: lambda
language: lambda

interface:
  types: |
    type exp =
      | CONST of int
      | VAR of var
      | ADD of exp * exp
      | SUB of exp * exp
      | MUL of exp * exp
      | ISZERO of exp
      | IF of exp * exp * exp
      | LET of var * exp * exp
      | LETREC of var * var * exp * exp
      | PROC of var * exp
      | CALL of exp * exp
    and var = string
    type lambda =
      | LVAR of var
      | LPROC of var * lambda
      | LCALL of lambda * lambda
  functions:
    reduce:
      parameters: {term: lambda}
      result: lambda
      calls: [reduce term]
    translate:
      parameters: {exp: exp}
      result: lambda
      calls: [translate exp]

groups:
  - name: reduction
    points: 20
    constructs: [LVAR, LPROC, LCALL]
  - name: capture
    points: 20
    constructs: [capture]
    uses: [LVAR, LPROC, LCALL]
  - name: normal order
    points: 15
    constructs: [discard]
    uses: [LVAR, LPROC, LCALL, capture]
  - name: numerals
    points: 10
    constructs: [CONST, ADD, MUL]
  - name: subtraction and conditions
    points: 15
    constructs: [SUB, ISZERO, IF]
    uses: [CONST]
  - name: variables and functions
    points: 10
    constructs: [VAR, LET, PROC, CALL]
    uses: [CONST, ADD]
  - name: whole programs
    points: 10
    constructs: [CONST, VAR, ADD, SUB, MUL, ISZERO, IF, LET, LETREC, PROC, CALL]
