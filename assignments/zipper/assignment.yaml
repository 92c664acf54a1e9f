format: 1
title: Interleaving two lists (2.4, exercise 3)
kind: function
reference: reference.n

interface:
  functions:
    zipper:
      parameters: {a: int list, b: int list}
      result: int list
      mistakes:
        starts-with-second:
          gives: zipper b a
          explanation: >-
            Each element of `a` comes before the one at the same place in `b`, not after it.
        rest-dropped:
          gives: |
            let fun both (x :: a) (y :: b) = x :: y :: both a b
                  | both _ _ = []
            in both a b end
          explanation: >-
            When one list runs out you stop, but the rest of the other must follow.
        merges-by-value:
          gives: |
            let fun merge (x :: a) (y :: b) =
                      if x <= y then x :: merge a (y :: b) else y :: merge (x :: a) b
                  | merge a b = a @ b
            in merge a b end
          explanation: >-
            You merge by comparing the elements. Only their places count: take one from each list
            in turn.

groups:
  - name: zipper
    points: 100
    functions: [zipper]
    answers:
      'zipper [9; 7] [1; 2]': '[9; 1; 7; 2]'
      'zipper [5] [1; 2; 3]': '[5; 1; 2; 3]'
      'zipper [1; 2; 3] [0]': '[1; 0; 2; 3]'
