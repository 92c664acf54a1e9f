format: 1
title: Summing a function over a range (2.4, exercise 6)
kind: function
reference: reference.n

interface:
  functions:
    sigma:
      parameters: {f: "int -> int", a: int, b: int}
      result: int
      integers: {a: [-60, 60], b: [-60, 60]}
      requires: a <= b
      mistakes:
        upper-bound-left-out:
          gives: sigma f a b - f b
          explanation: >-
            Your sum lacks its last term, `f b`.
        lower-bound-left-out:
          gives: sigma f a b - f a
          explanation: >-
            Your sum lacks its first term, `f a`.
        upper-bound-not-applied:
          gives: sigma f a b - f b + b
          explanation: >-
            For the last term you add `b` itself, where `f b` is meant.
        lower-bound-not-applied:
          gives: sigma f a b - f a + a
          explanation: >-
            For the first term you add `a` itself, where `f a` is meant.
        equal-bounds-give-zero:
          gives: if a = b then 0 else sigma f a b
          explanation: >-
            With equal bounds the sum still has one term, `f a`.

groups:
  - name: sigma
    points: 100
    functions: [sigma]
    answers:
      'sigma (fun x -> x) 1 4': '10'
      'sigma (fun x -> x * x) (-2) 1': '6'
      'sigma (fun x -> x + 1) 5 5': '6'
