format: 1
title: Polymorphic type inference for M (lecture notes)
file: poly_checker.ml
kind: interpreter
subject: typecheck
language: m
options: {system: poly}

interface:
  types: |
    type exp =
      | CONST of const
      | VAR of id
      | FN of id * exp
      | APP of exp * exp
      | LET of decl * exp
      | IF of exp * exp * exp
      | BOP of bop * exp * exp
      | READ
      | WRITE of exp
      | MALLOC of exp
      | ASSIGN of exp * exp
      | BANG of exp
      | SEQ of exp * exp
      | PAIR of exp * exp
      | FST of exp
      | SND of exp
    and const = S of string | N of int | B of bool
    and id = string
    and decl = REC of id * id * exp | VAL of id * exp
    and bop = ADD | SUB | EQ | AND | OR
    type typ = TyInt | TyBool | TyString | TyPair of typ * typ | TyLoc of typ
  functions:
    check:
      parameters: {exp: exp}
      result: typ
      calls: [check exp, M_PolyChecker.check exp]

groups:
  - name: operators
    points: 10
    constructs: [CONST, READ, ADD, SUB, AND, OR, IF, SEQ]
  - name: pairs and locations
    points: 10
    constructs: [PAIR, FST, SND, MALLOC, ASSIGN, BANG]
    uses: [CONST, ADD, SEQ]
  - name: functions
    points: 15
    constructs: [FN, APP, VAR]
    uses: [CONST, ADD, AND, IF, SEQ, PAIR, FST, SND]
  - name: comparing and writing
    points: 15
    constructs: [EQ, WRITE]
    uses: [CONST, VAR, FN, APP, IF, SEQ, PAIR, MALLOC]
  - name: polymorphism
    points: 25
    constructs: [VAL, REC]
    uses: [CONST, VAR, FN, APP, IF, EQ, ADD, SUB, AND, SEQ, PAIR]
  - name: everything
    points: 25
    constructs: [CONST, VAR, FN, APP, VAL, REC, IF, ADD, SUB, EQ, AND, OR, READ, WRITE, MALLOC,
      ASSIGN, BANG, SEQ, PAIR, FST, SND]
