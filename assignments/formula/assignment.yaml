format: 1
title: Evaluating propositional formulas (lecture notes)
kind: function
reference: reference.n

interface:
  types: |
    type formula =
      | Truth
      | Falsity
      | Not of formula
      | AndAlso of formula * formula
      | OrElse of formula * formula
      | Imply of formula * formula
      | Equal of exp * exp
    and exp = Num of int | Plus of exp * exp | Minus of exp * exp
  # nML, in which the reference is written, reserves these two words.
  names: {Truth: "True", Falsity: "False"}
  functions:
    eval:
      parameters: {f: formula}
      result: bool
      mistakes:
        implication-reversed:
          gives: |
            let fun truth f = case f of Imply (p, q) => step truth (Imply (q, p)) | _ => step truth f
            in truth f end
          explanation: >-
            You read `Imply (p, q)` as "q implies p". It is false only when `p` is true and `q` is
            false.
        implication-as-and:
          gives: |
            let fun truth f = case f of Imply (p, q) => truth p andalso truth q | _ => step truth f
            in truth f end
          explanation: >-
            From a false premise anything follows: `Imply (False, q)` is true.
        implication-as-equality:
          gives: |
            let fun truth f = case f of Imply (p, q) => truth p = truth q | _ => step truth f
            in truth f end
          explanation: >-
            You read `Imply` as "if and only if", but `Imply (False, True)` is true.
        expressions-compared-as-trees:
          gives: |
            let fun truth f = case f of Equal (a, b) => a = b | _ => step truth f
            in truth f end
          explanation: >-
            You compare the two expressions as trees. Compare their values.

groups:
  - name: eval
    points: 100
    functions: [eval]
    answers:
      'eval (Imply (False, Not True))': 'true'
      'eval (Equal (Minus (Num 5, Num 2), Num 3))': 'true'
      'eval (AndAlso (True, OrElse (False, False)))': 'false'
