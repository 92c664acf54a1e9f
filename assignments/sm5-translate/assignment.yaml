format: 1
title: A translator from K-- to SM5 (lecture notes)
file: sm5-translate.ml
kind: interpreter
subject: sm5-translate
language: k--

interface:
  types: |
    type exp =
      | NUM of int | TRUE | FALSE | UNIT | VAR of id
      | ADD of exp * exp | SUB of exp * exp | MUL of exp * exp | DIV of exp * exp
      | EQUAL of exp * exp | LESS of exp * exp | NOT of exp
      | SEQ of exp * exp | IF of exp * exp * exp | WHILE of exp * exp | FOR of id * exp * exp * exp
      | LETV of id * exp * exp | LETF of id * id * exp * exp | CALLV of id * exp | CALLR of id * id
      | ASSIGN of id * exp | READ of id | WRITE of exp
    and id = string
    type cmd =
      | PUSH of obj | POP | STORE | LOAD | JTR of cmd list * cmd list | MALLOC
      | BOX of int | UNBOX of string | BIND of string | UNBIND | GET | PUT | CALL
      | ADD | SUB | MUL | DIV | EQ | LESS | NOT
    and obj = Val of value | Id of string | Fn of string * cmd list
    and value = Z of int | B of bool | Unit
  functions:
    trans:
      parameters: {program: exp}
      result: cmd list
      calls: [Translator.trans program, trans program]

groups:
  - name: expressions
    points: 15
    constructs: [NUM, TRUE, FALSE, UNIT, ADD, SUB, MUL, DIV, EQUAL, LESS, NOT, SEQ, IF, WRITE]
  - name: variables
    points: 15
    constructs: [LETV, VAR, ASSIGN, READ]
    uses: [NUM, ADD, SUB, MUL, SEQ, WRITE]
  - name: procedures
    points: 25
    constructs: [LETF, CALLV, CALLR]
    uses: [NUM, ADD, SUB, LESS, IF, LETV, VAR, ASSIGN, SEQ, WRITE]
  - name: while
    points: 15
    constructs: [WHILE]
    uses: [NUM, UNIT, ADD, SUB, EQUAL, LESS, IF, LETV, VAR, ASSIGN, SEQ, WRITE]
  - name: for
    points: 15
    constructs: [FOR]
    uses: [NUM, UNIT, ADD, SUB, MUL, EQUAL, IF, LETV, VAR, ASSIGN, SEQ, WRITE]
  - name: everything
    points: 15
    constructs: [NUM, TRUE, FALSE, UNIT, VAR, ADD, SUB, MUL, DIV, EQUAL, LESS, NOT, SEQ, IF, WHILE,
      FOR, LETV, LETF, CALLV, CALLR, ASSIGN, READ, WRITE]
