format: 1
title: A sign analysis of K--, in Rabbit
file: signs.rab
kind: analysis
subject: signs
language: k--
tests: 300
limits: {test_seconds: 5}

groups:
  - name: sound arithmetic
    points: 15
    constructs: [ADD, SUB, MUL, DIV, LETV, ASSIGN]
    uses: [NUM, VAR, SEQ]
  - name: sound control flow
    points: 15
    constructs: [IF, WHILE, READ]
    uses: [NUM, TRUE, FALSE, VAR, ADD, SUB, EQUAL, LESS, NOT, LETV, ASSIGN, SEQ]
  - name: sound everywhere
    points: 10
    constructs: [NUM, TRUE, FALSE, UNIT, VAR, ADD, SUB, MUL, DIV, EQUAL, LESS, NOT, SEQ, IF, WHILE,
      FOR, LETV, LETF, CALLV, CALLR, ASSIGN, READ, WRITE]
  - name: precise arithmetic
    points: 25
    constructs: [ADD, SUB, MUL, DIV, LETV, ASSIGN]
    uses: [precision, NUM, VAR, SEQ]
  - name: precise control flow
    points: 20
    constructs: [IF, WHILE, READ]
    uses: [precision, NUM, TRUE, FALSE, VAR, ADD, SUB, EQUAL, LESS, NOT, LETV, ASSIGN, SEQ]
  - name: precise everywhere
    points: 15
    constructs: [NUM, TRUE, FALSE, UNIT, VAR, ADD, SUB, MUL, DIV, EQUAL, LESS, NOT, SEQ, IF, WHILE,
      FOR, LETV, LETF, CALLV, CALLR, ASSIGN, READ, WRITE]
    uses: [precision]
