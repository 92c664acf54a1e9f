format: 1
title: From digits to a number, with a fold (2.4, exercise 9)
kind: function
reference: reference.n

interface:
  functions:
    lst2int:
      parameters: {digits: int list}
      result: int
      integers: {digits: [0, 9]}
      requires: "digits <> []"
      mistakes:
        digits-reversed:
          gives: lst2int (List.rev digits)
          explanation: >-
            You read the digits from the wrong end: the first is the most significant.
        zeros-skipped:
          gives: "lst2int (List.filter (fn digit => digit <> 0) digits)"
          explanation: >-
            A 0 adds nothing, but it still moves the digits before it up by one place.

groups:
  - name: lst2int
    points: 100
    functions: [lst2int]
    rules: {require: [fold_left]}
    answers:
      'lst2int [4; 0; 7]': '407'
      'lst2int [0; 5]': '5'
