format: 1
title: An interpreter with records and pointers (chapter 7)
file: ptr.ml
kind: interpreter
subject: eval
language: ptr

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
      | EMPTYREC
      | REC of var * exp * var * exp
      | FIELD of exp * var
      | FIELDASSIGN of exp * var * exp
      | NEW of exp
      | ADDROF of var
      | DEREF of exp
      | STORE of exp * exp
    and var = string
    type value = Int of int | Bool of bool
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
    constructs: [LET, VAR, ASSIGN, SEQ]
    uses: [CONST, ADD, SUB]
  - name: functions
    points: 15
    constructs: [PROC, CALL, CALLREF, LETREC]
    uses: [CONST, VAR, LET, ADD, SUB, IF, ISZERO, ASSIGN, SEQ]
  - name: records
    points: 30
    constructs: [EMPTYREC, REC, FIELD, FIELDASSIGN]
    uses: [CONST, VAR, LET, ADD, SUB, ASSIGN, SEQ]
  - name: pointers
    points: 25
    constructs: [NEW, ADDROF, DEREF, STORE]
    uses: [CONST, VAR, LET, ADD, SUB, ASSIGN, SEQ]
  - name: everything
    points: 15
    constructs: [CONST, VAR, ADD, SUB, MUL, DIV, ISZERO, IF, LET, LETREC, PROC, CALL, CALLREF,
      ASSIGN, SEQ, EMPTYREC, REC, FIELD, FIELDASSIGN, NEW, ADDROF, DEREF,
      STORE]
