format: 1
title: Testing every element, with a fold (2.4, exercise 8)
kind: function
reference: reference.n

interface:
  functions:
    all:
      parameters: {p: "'a -> bool", l: "'a list"}
      result: bool
      mistakes:
        some-for-every:
          gives: List.exists p l
          explanation: >-
            You test whether some element passes. Every one must.
        empty-list-fails:
          gives: "l <> [] andalso all p l"
          explanation: >-
            The empty list has no element that fails, so the answer is `true`.
        only-first:
          gives: "case l of [] => true | x :: _ => p x"
          explanation: >-
            Only the first element counts in your fold. Combine each test with the result so far.

groups:
  - name: all
    points: 100
    functions: [all]
    rules: {require: [fold_right]}
    answers:
      'all (fun x -> x < 3) [0; 2]': 'true'
      'all (fun x -> x < 3) [0; 3; 2]': 'false'
      'all (fun x -> x < 3) []': 'true'
