format: 1
title: An interpreter for K-
file: k.ml
kind: interpreter
subject: k
language: k-

interface:
  types: |
    type exp =
      | NUM of int
      | TRUE
      | FALSE
      | UNIT
      | VAR of id
      | ADD of exp * exp
      | SUB of exp * exp
      | MUL of exp * exp
      | DIV of exp * exp
      | EQUAL of exp * exp
      | LESS of exp * exp
      | NOT of exp
      | SEQ of exp * exp
      | IF of exp * exp * exp
      | WHILE of exp * exp
      | LETV of id * exp * exp
      | LETF of id * id list * exp * exp
      | CALLV of id * exp list
      | CALLR of id * id list
      | RECORD of (id * exp) list
      | FIELD of exp * id
      | ASSIGN of id * exp
      | ASSIGNF of exp * id * exp
      | READ of id
      | WRITE of exp
    and id = string
    type value = Num of int | Bool of bool | Unit
  functions:
    run:
      parameters: {exp: exp, input: int list}
      result: value
      calls:
        - "Plkit.feeding input K.run (K.emptyMemory, K.emptyEnv, exp)"
        - "Plkit.feeding input run (emptyMemory, emptyEnv, exp)"
        - run exp input

groups:
  - name: arithmetic
    points: 5
    constructs: [NUM, ADD, SUB, MUL, DIV]
  - name: conditions
    points: 5
    constructs: [TRUE, FALSE, UNIT, EQUAL, LESS, NOT, IF]
    uses: [NUM, ADD, SUB]
  - name: variables
    points: 10
    constructs: [LETV, VAR, ASSIGN, SEQ]
    uses: [NUM, ADD, SUB]
  - name: loops
    points: 10
    constructs: [WHILE]
    uses: [NUM, TRUE, FALSE, UNIT, ADD, SUB, LESS, LETV, VAR, ASSIGN, SEQ]
  - name: input and output
    points: 5
    constructs: [READ, WRITE]
    uses: [NUM, ADD, SUB, LETV, VAR, ASSIGN, SEQ]
  - name: call by value
    points: 15
    constructs: [LETF, CALLV]
    uses: [NUM, ADD, SUB, LESS, IF, LETV, VAR, ASSIGN, SEQ]
  - name: call by reference
    points: 15
    constructs: [CALLR]
    uses: [NUM, ADD, SUB, LESS, IF, LETV, VAR, ASSIGN, SEQ, LETF]
  - name: records
    points: 15
    constructs: [RECORD, FIELD, ASSIGNF]
    uses: [NUM, ADD, SUB, LETV, VAR, ASSIGN, SEQ]
  - name: everything
    points: 20
    constructs: [NUM, TRUE, FALSE, UNIT, VAR, ADD, SUB, MUL, DIV, EQUAL, LESS, NOT, SEQ, IF, WHILE,
      LETV, LETF, CALLV, CALLR, RECORD, FIELD, ASSIGN, ASSIGNF, READ, WRITE]
