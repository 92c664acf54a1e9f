format: 1
title: Dropping the front of a list (2.4, exercise 5)
kind: function
reference: reference.n

interface:
  functions:
    drop:
      parameters: {l: "'a list", n: int}
      result: "'a list"
      integers: {n: [0, 12]}
      mistakes:
        drops-one-more:
          gives: drop l (n + 1)
          explanation: >-
            You drop one element too many. With `n` at 0 the whole list remains.
        drops-one-fewer:
          gives: drop l (if n = 0 then 0 else n - 1)
          explanation: >-
            You drop one element too few. Stop when `n` is 0, not 1.
        short-list-raises:
          gives: |
            if n > List.length l then failwith "short" else drop l n
          explanation: >-
            A list that is too short is no error: the result is the empty list.

groups:
  - name: drop
    points: 100
    functions: [drop]
    answers:
      'drop [8; 6; 4] 1': '[6; 4]'
      'drop ["a"; "b"] 0': '["a"; "b"]'
      'drop [8] 5': '[]'
