format: 1
title: Symbolic differentiation (2.4, exercise 12)
kind: function
reference: reference.n

interface:
  types: |
    type aexp =
      | Const of int
      | Var of string
      | Power of string * int
      | Times of aexp list
      | Sum of aexp list
  functions:
    diff:
      parameters: {e: aexp, x: string}
      result: aexp
      calls: ["diff (e, x)"]
      integers: {e: [-4, 6]}
      strings: [x, y, z]
      requires: is_proper e
      observe: |
        // The values at three points, modulo a prime: nothing overflows, and x^-1 has a value too.
        let val prime = 1000000007
            fun times a b = a * b % prime
            fun power base n =
              if n = 0 then 1
              else times (power (times base base) (n / 2)) (if n % 2 = 1 then base else 1)
            fun value (Const n) _ = (n % prime + prime) % prime
              | value (Var "x") point = power 48271 point
              | value (Var "y") point = power 69621 point
              | value (Var "z") point = power 16807 point
              | value (Var _) point = power 39373 point
              | value (Power (v, n)) point =
                  power (value (Var v) point) ((n % (prime - 1) + prime - 1) % (prime - 1))
              | value (Times parts) point =
                  List.fold_left (fn all part => times all (value part point)) 1 parts
              | value (Sum parts) point =
                  List.fold_left (fn all part => (all + value part point) % prime) 0 parts
        in List.map (value result) [3, 5, 11] end
      mistakes:
        other-variable-kept:
          gives: |
            let fun d e = case e of Var v => if v = x then Const 1 else e | _ => step d (e, x)
            in d e end
          explanation: >-
            A variable other than `x` is a constant, so its derivative is 0. You leave it as it
            is.
        other-power-kept:
          gives: |
            let fun d e = case e of Power (v, _) => if v = x then step d (e, x) else e | _ => step d (e, x)
            in d e end
          explanation: >-
            A power of another variable is a constant, so its derivative is 0. You leave it as it
            is.
        others-kept:
          gives: |
            let fun d e = case e of
                  Var v => if v = x then Const 1 else e
                | Power (v, _) => if v = x then step d (e, x) else e
                | _ => step d (e, x)
            in d e end
          explanation: >-
            Another variable, or a power of one, is a constant, so its derivative is 0. You leave
            it as it is.
        variable-ignored:
          gives: |
            let fun d e = case e of
                  Var v => step d (e, v)
                | Power (v, _) => step d (e, v)
                | _ => step d (e, x)
            in d e end
          explanation: >-
            You treat every variable as the one to differentiate by. Compare its name with `x`.
        no-product-rule:
          gives: |
            let fun d e = case e of Times parts => Times (List.map d parts) | _ => step d (e, x)
            in d e end
          explanation: >-
            You multiply the derivatives of the factors. The product rule is (fg)' = f'g + fg'.

groups:
  - name: diff
    points: 100
    functions: [diff]
    answers:
      'diff (Power ("x", 3), "x")': 'Times [Const 3; Power ("x", 2)]'
      'diff (Times [Var "x"; Var "y"], "x")': 'Var "y"'
      'diff (Sum [Var "x"; Const 5], "y")': 'Const 0'
