format: 1
title: A garbage collector (section 7.3)
file: gc.ml
kind: interpreter
subject: gc
language: ptr

interface:
  types: |
    type exp = VAR of var
    and var = string
    type value =
      | Int of int
      | Bool of bool
      | Loc of loc
      | Record of (var * loc) list
      | Closure of var * exp * env
      | RecClosure of var * var * exp * env
    and loc = int
    and env = (var * loc) list
    and mem = (loc * value) list
  functions:
    gc:
      parameters: {env: env, mem: mem}
      result: mem
      calls: [gc env mem, "gc (env, mem)"]

groups:
  - name: roots
    points: 15
    constructs: [Int, Bool]
  - name: pointers
    points: 25
    constructs: [Loc]
    uses: [Int, Bool]
  - name: records
    points: 20
    constructs: [Record]
    uses: [Int, Bool]
  - name: functions
    points: 25
    constructs: [Closure, RecClosure]
    uses: [Int, Bool]
  - name: everything
    points: 15
    constructs: [Int, Bool, Loc, Record, Closure, RecClosure]
