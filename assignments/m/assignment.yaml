format: 1
title: An interpreter for M (lecture notes)
file: m.ml
kind: interpreter
subject: eval
language: m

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
  functions:
    run:
      parameters: {exp: exp, input: int list}
      result: unit
      calls:
        - Plkit.feeding input M.run exp
        - Plkit.feeding input run exp
        - run exp input

# Each group needs a case that the course's own skeleton leaves out, so that the skeleton earns nothing.
groups:
  - name: arithmetic and output
    points: 10
    constructs: [CONST, ADD, SUB, WRITE, READ]
    uses: [SEQ]
  - name: conditions
    points: 10
    constructs: [IF, EQ, AND, OR]
    uses: [CONST, ADD, WRITE]
  - name: names and sequences
    points: 10
    constructs: [VAL, VAR, SEQ]
    uses: [CONST, ADD, SUB, WRITE]
  - name: pairs
    points: 10
    constructs: [PAIR, FST, SND]
    uses: [CONST, ADD, SEQ, WRITE]
  - name: functions
    points: 15
    constructs: [FN, APP]
    uses: [CONST, VAR, VAL, ADD, SUB, SEQ, WRITE]
  - name: recursion
    points: 15
    constructs: [REC]
    uses: [CONST, VAR, VAL, FN, APP, IF, EQ, ADD, SUB, SEQ, WRITE]
  - name: memory
    points: 15
    constructs: [MALLOC, ASSIGN, BANG]
    uses: [CONST, VAR, VAL, ADD, EQ, SEQ, WRITE]
  - name: everything
    points: 15
    constructs: [CONST, VAR, FN, APP, VAL, REC, IF, ADD, SUB, EQ, AND, OR, READ, WRITE, MALLOC,
      ASSIGN, BANG, SEQ, PAIR, FST, SND]
