format: 1
title: The integers between two bounds (2.4, exercise 1)
kind: function
reference: reference.n

interface:
  functions:
    range:
      parameters: {n: int, m: int}
      result: int list
      integers: {n: [-40, 40], m: [-40, 40]}
      requires: n <= m
      mistakes:
        upper-bound-left-out:
          gives: range n (m - 1)
          explanation: >-
            Your list stops one short: `m` itself belongs to it.
        lower-bound-left-out:
          gives: range (n + 1) m
          explanation: >-
            Your list starts one late: `n` itself belongs to it.
        descending:
          gives: List.rev (range n m)
          explanation: >-
            Your list runs downward. An accumulator that grows at the front must be filled from
            the upper end.

groups:
  - name: range
    points: 100
    functions: [range]
    answers:
      'range 2 5': '[2; 3; 4; 5]'
      'range (-1) 1': '[-1; 0; 1]'
      'range 4 4': '[4]'
