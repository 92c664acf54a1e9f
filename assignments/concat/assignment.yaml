format: 1
title: Joining a list of lists (2.4, exercise 2)
kind: function
reference: reference.n

interface:
  functions:
    concat:
      parameters: {lists: "'a list list"}
      result: "'a list"
      mistakes:
        lists-reversed:
          gives: concat (List.rev lists)
          explanation: >-
            The lists come out last first. Put the first list in front of what the others give.
        stops-at-empty-list:
          gives: |
            let fun upto (x :: rest) = if x = [] then [] else x @ upto rest
                  | upto [] = []
            in upto lists end
          explanation: >-
            You stop at an empty inner list, but the lists after it still count.

groups:
  - name: concat
    points: 100
    functions: [concat]
    answers:
      'concat [[4]; []; [7; 1]]': '[4; 7; 1]'
      'concat [["a"; "b"]; ["c"]]': '["a"; "b"; "c"]'
      'concat []': '[]'
