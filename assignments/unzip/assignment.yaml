format: 1
title: Splitting a list of pairs (2.4, exercise 4)
kind: function
reference: reference.n

interface:
  functions:
    unzip:
      parameters: {pairs: "('a * 'b) list"}
      result: "'a list * 'b list"
      mistakes:
        reversed:
          gives: unzip (List.rev pairs)
          explanation: >-
            Both lists come out backward. An accumulator that grows at the front must be reversed
            at the end.

groups:
  - name: unzip
    points: 100
    functions: [unzip]
    answers:
      'unzip [(1, 10); (2, 20)]': '([1; 2], [10; 20])'
      'unzip [("a", true); ("b", false)]': '(["a"; "b"], [true; false])'
      'unzip []': '([], [])'
