format: 1
title: Five list functions as folds (2.4, exercise 10)
kind: function
reference: reference.n

interface:
  functions:
    length:
      parameters: {l: "'a list"}
      result: int
    reverse:
      parameters: {l: "'a list"}
      result: "'a list"
      mistakes:
        order-kept:
          gives: l
          explanation: >-
            The list comes out as it went in. `::` under `fold_right` copies a list; under
            `fold_left` it reverses one.
    is_all_pos:
      parameters: {l: int list}
      result: bool
      mistakes:
        zero-is-positive:
          gives: "List.for_all (fn x => x >= 0) l"
          explanation: >-
            0 is not positive.
    map:
      parameters: {f: "'a -> 'b", l: "'a list"}
      result: "'b list"
      mistakes:
        map-reverses:
          gives: reverse (map f l)
          explanation: >-
            Your list comes out backward, as it does with `::` under `fold_left`.
    filter:
      parameters: {p: "'a -> bool", l: "'a list"}
      result: "'a list"
      mistakes:
        filter-reverses:
          gives: reverse (filter p l)
          explanation: >-
            Your list comes out backward, as it does with `::` under `fold_left`.

groups:
  - name: length
    points: 20
    functions: [length]
    rules: {require: [fold_left or fold_right]}
    answers:
      'length [7; 7; 7]': '3'
  - name: reverse
    points: 20
    functions: [reverse]
    rules: {require: [fold_left or fold_right]}
    answers:
      'reverse [1; 2; 3]': '[3; 2; 1]'
  - name: is_all_pos
    points: 20
    functions: [is_all_pos]
    rules: {require: [fold_left or fold_right]}
    answers:
      'is_all_pos [2; 0]': 'false'
      'is_all_pos []': 'true'
  - name: map
    points: 20
    functions: [map]
    rules: {require: [fold_left or fold_right]}
    answers:
      'map (fun x -> x * x) [2; 3]': '[4; 9]'
  - name: filter
    points: 20
    functions: [filter]
    rules: {require: [fold_left or fold_right]}
    answers:
      'filter (fun x -> x > 1) [3; 1; 2]': '[3; 2]'
