format: 1
extend: typed
title: Type inference with let-polymorphism (section 8.7)
file: typed-poly.ml
options: {system: poly}

groups:
  - {name: arithmetic, points: 5}
  - {name: conditions, points: 5}
  - {name: variables, points: 10}
  - {name: functions, points: 10}
  - {name: calls, points: 15}
  - {name: everything, remove: true}
  - name: polymorphism
    points: 35
    constructs: [LET]
    uses: [CONST, VAR, ADD, ISZERO, PROC, CALL]
  - name: all together
    points: 20
    constructs: [CONST, VAR, ADD, SUB, ISZERO, IF, LET, PROC, CALL]
