format: 1
title: Arithmetic on inductive numbers (2.4, exercise 11)
kind: function
reference: reference.n

interface:
  types: |
    type nat = ZERO | SUCC of nat
  functions:
    natadd:
      parameters: {m: nat, n: nat}
      result: nat
    natmul:
      parameters: {m: nat, n: nat}
      result: nat
      mistakes:
        zero-times-keeps-second:
          gives: natadd n (natmul m n)
          explanation: >-
            Your product has `n` once too often. `ZERO` times anything is `ZERO`.
        zero-times-keeps-first:
          gives: natadd m (natmul m n)
          explanation: >-
            Your product has `m` once too often. Anything times `ZERO` is `ZERO`.

groups:
  - name: natadd
    points: 50
    functions: [natadd]
    answers:
      'natadd (SUCC ZERO) (SUCC ZERO)': 'SUCC (SUCC ZERO)'
  - name: natmul
    points: 50
    functions: [natmul]
    answers:
      'natmul (SUCC ZERO) (SUCC (SUCC ZERO))': 'SUCC (SUCC ZERO)'
      'natmul (SUCC ZERO) ZERO': 'ZERO'
