format: 1
title: An evaluator for integer expressions (chapter 1)
file: int.ml
kind: interpreter
subject: eval
language: int

interface:
  types: |
    type exp =
      | CONST of int
      | ADD of exp * exp
      | SUB of exp * exp
      | MUL of exp * exp
      | DIV of exp * exp
  names: {CONST: Int, ADD: Plus, SUB: Minus, MUL: Mult, DIV: Div}
  functions:
    eval:
      parameters: {exp: exp}
      result: int
      calls: [eval exp]

groups:
  - name: sums
    points: 30
    constructs: [CONST, ADD, SUB]
  - name: products
    points: 20
    constructs: [MUL]
    uses: [CONST]
  - name: quotients
    points: 30
    constructs: [DIV]
    uses: [CONST]
  - name: everything
    points: 20
    constructs: [CONST, ADD, SUB, MUL, DIV]
