format: 1
title: Applying a function many times (2.4, exercise 7)
kind: function
reference: reference.n

interface:
  functions:
    iter:
      parameters: {n: int, f: "int -> int", x: int}
      result: int
      calls: ["iter (n, f) x"]
      integers: {n: [0, 16]}
      mistakes:
        zero-applies-once:
          gives: "iter (if n = 0 then 1 else n, f) x"
          explanation: >-
            With `n` at 0 you still apply `f`. The result must then be the identity.
        once-too-often:
          gives: "iter (n + 1, f) x"
          explanation: >-
            You apply `f` once too often. The base case is the identity, not `f`.
        once-too-seldom:
          gives: "iter (if n = 0 then 0 else n - 1, f) x"
          explanation: >-
            You apply `f` once too seldom. The identity belongs to 0, not to 1.
        applies-once:
          gives: if n = 0 then x else f x
          explanation: >-
            You apply `f` once, whatever `n` is. Each step must apply it to the result of the step
            before.
        squares-the-function:
          gives: "if n = 0 then x else iter (1 << (n - 1), f) x"
          explanation: >-
            You compose the growing function with itself, which doubles the count at each step.
            Compose it with the original `f`.

groups:
  - name: iter
    points: 100
    functions: [iter]
    answers:
      'iter (3, (fun x -> x * 2)) 1': '8'
      'iter (0, (fun x -> x + 5)) 7': '7'
